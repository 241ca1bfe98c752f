name: Standalone builds

on:
  workflow_dispatch:
  push:
    tags: ["v*"]
  pull_request:
    paths: ["packaging/**", "pyproject.toml", ".github/workflows/standalone.yml"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            container: python:3.11-bookworm # a build needs a C library as new as its builder's
          - os: windows-2025
          - os: macos-15
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        if: runner.os != 'Linux'
        with:
          python-version: "3.11"

      - name: Build, and run the self-test
        run: python packaging/bootstrap.py build

      - name: Install the package, and test what was installed
        if: runner.os == 'Linux'
        run: |
          apt-get install -y ./dist/*.deb
          xvfb-run --auto-servernum deviz selftest

      - name: Run the installer, and test what was installed
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          function Complete($program, $arguments) {
            $process = Start-Process $program $arguments -Wait -PassThru
            if ($process.ExitCode) { throw "$program ended with $($process.ExitCode)" }
          }
          $folder = "$env:LOCALAPPDATA\Programs\deviz"
          $onPath = { [Environment]::GetEnvironmentVariable('Path', 'User').Split(';') -contains $folder }
          Complete (Get-Item dist\*-setup.exe).FullName '/VERYSILENT /SUPPRESSMSGBOXES'
          if (-not (& $onPath)) { throw 'deviz is not on the PATH' }
          & "$folder\deviz.exe" selftest
          if ($LASTEXITCODE) { throw 'The self-test failed' }
          Complete "$folder\deviz-window.exe" 'selftest experiments window'
          Complete "$folder\unins000.exe" '/VERYSILENT /SUPPRESSMSGBOXES'
          if (& $onPath) { throw 'deviz is still on the PATH' }
          $shared = "$env:ProgramFiles\deviz"
          Complete (Get-Item dist\*-setup.exe).FullName '/ALLUSERS /VERYSILENT /SUPPRESSMSGBOXES'
          Complete "$shared\deviz.exe" 'selftest cache workers'
          Complete "$shared\unins000.exe" '/VERYSILENT /SUPPRESSMSGBOXES'
          Expand-Archive (Get-Item dist\*-portable.zip).FullName $env:RUNNER_TEMP
          Complete "$env:RUNNER_TEMP\deviz\deviz.exe" 'selftest cache window'

      - name: Open the disk image, and test what is in it
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -readonly -nobrowse -mountpoint "$RUNNER_TEMP/deviz"
          "$RUNNER_TEMP/deviz/deviz.app/Contents/MacOS/deviz" selftest

      - uses: actions/upload-artifact@v6
        with:
          name: deviz-${{ runner.os }}
          if-no-files-found: error
          compression-level: 0
          path: |
            dist/*.deb
            dist/*.tar.xz
            dist/*-setup.exe
            dist/*-portable.zip
            dist/*.dmg
