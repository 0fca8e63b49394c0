; The Windows installer, for one user and without administrator's rights. installer.py supplies the ${VALUES}.

Target amd64-unicode
!ifndef QUICK
    SetCompressor /SOLID lzma
    SetCompressorDictSize 64  ; MB. NumPy and SciPy each bring nearly the same 20 MB of OpenBLAS.
!endif
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include WordFunc.nsh

!define WINDOW "lorasp-window.exe"
!define UNINSTALLER "uninstall-lorasp.exe"  ; A name of our own, so that an upgrade never starts another product's.
!define SHORTCUT "$SMPROGRAMS\LORASP.lnk"
!define APPS "Software\Microsoft\Windows\CurrentVersion\Uninstall\LORASP"
!define ENDING "Software\Classes\.lorasp"
!define KIND_NAME "LORASP.Document"
!define KIND "Software\Classes\${KIND_NAME}"

; Exit statuses are Windows' own numbers for these faults.
!define NOT_WRITABLE 5
!define IN_USE 32
!define PATH_TOO_LONG 206
!define OLD_WINDOWS 1150

Name "LORASP ${VERSION}"
OutFile "${SETUP}"
BrandingText " "
InstallDir "$LOCALAPPDATA\Programs\LORASP"
InstallDirRegKey HKCU "${APPS}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "LORASP"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileDescription "LORASP installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${PICTURE}"
!define MUI_WELCOMEFINISHPAGE_BITMAP_STRETCH AspectFitHeight
!define MUI_DIRECTORYPAGE_TEXT_TOP "LORASP is installed for you alone, and needs no administrator.$\n$\n\
    It replaces any version that you have installed before. Your cases and settings stay as they are."
!define MUI_FINISHPAGE_TITLE "LORASP is installed"
!define MUI_FINISHPAGE_TEXT "Start it from the Start menu, or with a double click on a case."
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!define MUI_FINISHPAGE_RUN_TEXT "Start LORASP now"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes the program. Your cases and settings stay as they are."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Var Earlier  ; The folder of the version that Apps lists, if any.

!macro Refuse status text
    MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
    SetErrorLevel ${status}
    Quit
!macroend

; Windows lets nobody write to a running program. We never end it ourselves, since it may hold unsaved work.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "${program}"
        ClearErrors
        FileOpen $0 "${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "LORASP is running. Save your work, close LORASP, and try again." /SD IDCANCEL IDCANCEL`
            SetErrorLevel ${IN_USE}
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro WaitForFolder folder
    !insertmacro WaitUntilClosed "${folder}\${WINDOW}"
    !insertmacro WaitUntilClosed "${folder}\lorasp.exe"
!macroend

; Only its own uninstaller knows an older version's files. With _?= it runs in place, so that we can wait for it.
!macro RemoveVersionIn folder
    ${If} ${FileExists} "${folder}\${UNINSTALLER}"
        ExecWait '"${folder}\${UNINSTALLER}" /S _?=${folder}'
        Delete "${folder}\${UNINSTALLER}"
        RMDir "${folder}"
    ${EndIf}
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"  ; SHCNE_ASSOCCHANGED
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
        !insertmacro Refuse ${OLD_WINDOWS} "LORASP needs Windows 10 or later."
    ${EndIf}
    ReadRegStr $Earlier HKCU "${APPS}" InstallLocation

    ; NSIS drops a /D= that it cannot use, also from $CMDLINE, and would install in the usual folder without a word.
    System::Call "kernel32::GetCommandLineW() w .r0"
    ${WordFind} $0 "/D=" "E+1}" $1
    ${IfNot} ${Errors}
        StrCpy $0 $INSTDIR
        StrCpy $INSTDIR $1  ; Which tidies it, as NSIS did.
        ${If} $INSTDIR != $0
            !insertmacro Refuse ${NOT_WRITABLE} "The folder $1 cannot be used. Give /D= last, with a full path and no quotes."
        ${EndIf}
    ${EndIf}
FunctionEnd

; All that could stop the installation is checked before the older version goes.
Function CheckFolder
    SetDetailsPrint none
    StrLen $0 $INSTDIR
    IntOp $0 $0 + ${LONGEST_NAME}
    ${If} $0 >= 259
        !insertmacro Refuse ${PATH_TOO_LONG} "The path of this folder is too long. Start again, and choose a shorter one."
    ${EndIf}
    ClearErrors
    CreateDirectory $INSTDIR
    GetTempFileName $0 $INSTDIR
    ${If} ${Errors}
        !insertmacro Refuse ${NOT_WRITABLE} "You cannot write to $INSTDIR. Start again, and choose a folder of your own."
    ${EndIf}
    Delete $0
    !insertmacro WaitForFolder $INSTDIR
    ${If} $Earlier != ""
        !insertmacro WaitForFolder $Earlier
    ${EndIf}
    SetDetailsPrint both
FunctionEnd

Section
    Call CheckFolder
    ${If} $Earlier != ""
        !insertmacro RemoveVersionIn $Earlier
    ${EndIf}
    !insertmacro RemoveVersionIn $INSTDIR

    ; The uninstaller and the entry in Apps come first, so that an installation that breaks off can be removed.
    SetOutPath $INSTDIR
    WriteUninstaller "$INSTDIR\${UNINSTALLER}"
    WriteRegStr HKCU "${APPS}" DisplayName "LORASP"
    WriteRegStr HKCU "${APPS}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${APPS}" DisplayIcon "$INSTDIR\${WINDOW}"
    WriteRegStr HKCU "${APPS}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${APPS}" UninstallString '"$INSTDIR\${UNINSTALLER}"'
    WriteRegStr HKCU "${APPS}" QuietUninstallString '"$INSTDIR\${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${APPS}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${APPS}" NoModify 1
    WriteRegDWORD HKCU "${APPS}" NoRepair 1

    File /r "${FILES}"

    CreateShortcut "${SHORTCUT}" "$INSTDIR\${WINDOW}" "" "" "" SW_SHOWNORMAL "" "Level of repair analysis and spare parts"
    WriteRegStr HKCU "${ENDING}" "" "${KIND_NAME}"
    WriteRegStr HKCU "${KIND}" "" "LORASP case"
    WriteRegStr HKCU "${KIND}\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
    WriteRegStr HKCU "${KIND}\shell\open\command" "" '"$INSTDIR\${WINDOW}" gui "%1"'
    !insertmacro TellExplorer
SectionEnd

Section Uninstall
    !insertmacro WaitForFolder $INSTDIR
    !include "${REMOVAL}"
    Delete "$INSTDIR\${UNINSTALLER}"
    RMDir $INSTDIR

    ; A copy of the folder must not take the entries of the installation itself.
    ReadRegStr $0 HKCU "${APPS}" InstallLocation
    ${If} $0 == $INSTDIR
    ${OrIfNot} ${FileExists} "$0\${UNINSTALLER}"
        Delete "${SHORTCUT}"
        DeleteRegKey HKCU "${APPS}"
        DeleteRegKey HKCU "${KIND}"
        ReadRegStr $0 HKCU "${ENDING}" ""
        ${If} $0 == "${KIND_NAME}"
            DeleteRegValue HKCU "${ENDING}" ""
            DeleteRegKey /ifempty HKCU "${ENDING}"
        ${EndIf}
        !insertmacro TellExplorer
    ${EndIf}
SectionEnd
