; The Windows installer, for Inno Setup. scripts/package-windows compiles it. Untested.

#define Version GetEnv("TILESCOPE_VERSION")
#define Launcher "{app}\tilescope-window.exe"

[Setup]
AppId=Tilescope
AppName=Tilescope
AppVersion={#Version}
AppPublisher=The Tilescope authors
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
ChangesEnvironment=yes
DefaultDirName={autopf}\Tilescope
DisableProgramGroupPage=yes
MinVersion=10.0
OutputBaseFilename=tilescope-{#Version}-setup
PrivilegesRequired=lowest
SetupIconFile=..\..\assets\icon.ico
UninstallDisplayIcon={#Launcher}
WizardStyle=modern

[Tasks]
Name: path; Description: "Add the tilescope command to PATH"

[Files]
Source: "{#GetEnv('TILESCOPE_FILES')}\*"; DestDir: "{app}"; Excludes: "*.pdb"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\Tilescope"; Filename: "{#Launcher}"

[Registry]
Root: HKCU; Subkey: "Software\Classes\Tilescope.Map"; ValueType: string; ValueData: "3D map"; Flags: uninsdeletekey
Root: HKCU; Subkey: "Software\Classes\Tilescope.Map\DefaultIcon"; ValueType: string; ValueData: "{#Launcher},0"
Root: HKCU; Subkey: "Software\Classes\Tilescope.Map\shell\open\command"; ValueType: string; ValueData: """{#Launcher}"" ""%1"""
; Offered for these types, without taking them from a program that has them.
Root: HKCU; Subkey: "Software\Classes\.slpk\OpenWithProgids"; ValueType: string; ValueName: "Tilescope.Map"; Flags: uninsdeletevalue
Root: HKCU; Subkey: "Software\Classes\.spk\OpenWithProgids"; ValueType: string; ValueName: "Tilescope.Map"; Flags: uninsdeletevalue
Root: HKCU; Subkey: "Software\Classes\.3tz\OpenWithProgids"; ValueType: string; ValueName: "Tilescope.Map"; Flags: uninsdeletevalue
Root: HKCU; Subkey: "Software\Classes\.scp\OpenWithProgids"; ValueType: string; ValueName: "Tilescope.Map"; Flags: uninsdeletevalue
Root: HKCU; Subkey: "Environment"; ValueType: expandsz; ValueName: "Path"; ValueData: "{olddata};{app}"; Tasks: path; Check: not IsOnPath

[Run]
Filename: "{#Launcher}"; Description: "Start Tilescope"; Flags: nowait postinstall skipifsilent

[Code]
function UserPath: String;
begin
  if not RegQueryStringValue(HKCU, 'Environment', 'Path', Result) then
    Result := '';
end;

function PlaceOnPath: Integer;
begin
  Result := Pos(Uppercase(ExpandConstant(';{app};')), Uppercase(UserPath + ';'));
end;

function IsOnPath: Boolean;
begin
  Result := PlaceOnPath > 0;
end;

procedure CurUninstallStepChanged(Step: TUninstallStep);
var
  Path: String;
begin
  if (Step = usPostUninstall) and IsOnPath then
  begin
    Path := UserPath;
    Delete(Path, PlaceOnPath, Length(ExpandConstant(';{app}')));
    RegWriteExpandStringValue(HKCU, 'Environment', 'Path', Path);
  end;
end;
