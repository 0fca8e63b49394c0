@echo off
rem Opens .lorasp files with this bundle, for the current user. Untested.
reg add "HKCU\Software\Classes\.lorasp" /ve /d "LORASP.Document" /f
reg add "HKCU\Software\Classes\LORASP.Document" /ve /d "LORASP case" /f
reg add "HKCU\Software\Classes\LORASP.Document\shell\open\command" /ve /d "\"%~dp0lorasp-window.exe\" \"%%1\"" /f
