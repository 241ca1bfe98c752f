; The installer. It is for one user, who needs no administrator rights, or with /ALLUSERS for
; everyone. standalone/windows.py defines Version, Folder and Icon.

[Setup]
AppId=deviz
AppName=deviz
AppVersion={#Version}
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=commandline
DefaultDirName={code:ProgramsFolder}\deviz
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
ChangesEnvironment=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\deviz-window.exe
UninstallDisplayName=deviz
Compression=lzma2/fast
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "path"; Description: "Add the deviz command to the PATH"

[InstallDelete]
; An upgrade must not leave the old version's libraries among the new.
Type: filesandordirs; Name: "{app}\_internal"; Check: IsUpgrade

[Files]
Source: "{#Folder}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\deviz"; Filename: "{app}\deviz-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.deviz"; ValueType: string; ValueData: "deviz.run"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\deviz.run"; ValueType: string; ValueData: "deviz run"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\deviz.run\DefaultIcon"; ValueType: string; ValueData: "{app}\deviz-window.exe,0"
Root: HKA; Subkey: "Software\Classes\deviz.run\shell\open\command"; ValueType: string; ValueData: """{app}\deviz-window.exe"" ""%1"""

[Run]
Filename: "{app}\deviz-window.exe"; Description: "Start deviz"; Flags: nowait postinstall skipifsilent

[Code]
// What the constant autopf stands for, which Wine cannot expand for one user.
function ProgramsFolder(Unused: String): String;
begin
  if IsAdminInstallMode then
    Result := ExpandConstant('{commonpf}')
  else
    Result := ExpandConstant('{localappdata}\Programs');
end;

function IsUpgrade: Boolean;
begin
  Result := FileExists(ExpandConstant('{app}\deviz-window.exe'));
end;

// Adds or removes our folder, and leaves the rest of the user's or the machine's PATH as it is.
procedure SetOnPath(Wanted: Boolean);
var
  Key, Path, Folder: String;
  Place: Integer;
begin
  if IsAdminInstallMode then
    Key := 'SYSTEM\CurrentControlSet\Control\Session Manager\Environment'
  else
    Key := 'Environment';
  Folder := ExpandConstant('{app}');
  Path := '';
  if RegValueExists(HKA, Key, 'Path') then
    if not RegQueryStringValue(HKA, Key, 'Path', Path) then
      Exit;
  Place := Pos(';' + AnsiUppercase(Folder) + ';', ';' + AnsiUppercase(Path) + ';');
  if Wanted = (Place > 0) then
    Exit;
  if Wanted then
  begin
    if Path <> '' then
      Path := Path + ';';
    Path := Path + Folder;
  end
  else if Place > 1 then
    Delete(Path, Place - 1, Length(Folder) + 1)
  else
    Delete(Path, 1, Length(Folder) + 1);
  RegWriteExpandStringValue(HKA, Key, 'Path', Path);
end;

procedure CurStepChanged(CurStep: TSetupStep);
begin
  if CurStep = ssPostInstall then
    SetOnPath(WizardIsTaskSelected('path'));
end;

procedure CurUninstallStepChanged(CurUninstallStep: TUninstallStep);
begin
  if CurUninstallStep = usUninstall then
    SetOnPath(False);
end;
