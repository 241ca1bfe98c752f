; The installer for one user, who needs no administrator rights. build.py defines
; Version, Folder and Icon.

[Setup]
AppId=deviz
AppName=deviz
AppVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\deviz
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0
ChangesAssociations=yes
ChangesEnvironment=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\deviz-window.exe
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "path"; Description: "Add the deviz command to my PATH"

[InstallDelete]
; An upgrade must not leave the old version's libraries among the new.
Type: filesandordirs; Name: "{app}\_internal"; Check: IsUpgrade

[Files]
Source: "{#Folder}\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\deviz"; Filename: "{app}\deviz-window.exe"

[Registry]
Root: HKCU; Subkey: "Software\Classes\.deviz"; ValueType: string; ValueData: "deviz.run"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKCU; Subkey: "Software\Classes\deviz.run"; ValueType: string; ValueData: "deviz run"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\deviz.run\DefaultIcon"; ValueType: string; ValueData: "{app}\deviz-window.exe,0"
Root: HKCU; Subkey: "Software\Classes\deviz.run\shell\open\command"; ValueType: string; ValueData: """{app}\deviz-window.exe"" ""%1"""

[Run]
Filename: "{app}\deviz-window.exe"; Description: "Start deviz"; Flags: nowait postinstall skipifsilent

[Code]
function IsUpgrade: Boolean;
begin
  Result := FileExists(ExpandConstant('{app}\deviz-window.exe'));
end;

// Adds or removes our folder, and leaves the rest of the user's PATH as it is.
procedure SetOnPath(Wanted: Boolean);
var
  Path, Folder: String;
  Place: Integer;
begin
  Folder := ExpandConstant('{app}');
  Path := '';
  if RegValueExists(HKEY_CURRENT_USER, 'Environment', 'Path') then
    if not RegQueryStringValue(HKEY_CURRENT_USER, 'Environment', 'Path', Path) then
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
  RegWriteExpandStringValue(HKEY_CURRENT_USER, 'Environment', 'Path', Path);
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
