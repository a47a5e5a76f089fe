@echo off
rem Double-click this to open airshed in your browser, or drop a study's folder on it.
rem It finds a Python, and scripts\start_on_windows.py does the rest. No step needs an administrator.
setlocal
title airshed
if not exist "%~dp0pyproject.toml" goto zipped

call :find
if defined PYTHON goto start
echo airshed needs Python, which is free. It can be installed now, for you alone.
echo Press any key to install it, or close this window.
pause >nul
winget install --exact --id Python.Python.3.13 --source winget --scope user --architecture x64 --override "/passive InstallAllUsers=0 Include_launcher=0"
call :find
if defined PYTHON goto start
echo.
echo Python could not be installed. Get Python 3.13 from the Microsoft Store or python.org,
echo or ask your IT staff for it. Then double-click this file again.
goto failed

:start
%PYTHON% "%~dp0scripts\start_on_windows.py" %*
if errorlevel 1 goto failed
exit /b 0

:zipped
echo This file must stay in airshed's folder. If that is a zip file, right-click it and choose
echo Extract All first. For an icon on the desktop, make a shortcut to this file.

:failed
pause
exit /b 1

:find
set PYTHON=
call :try "%LOCALAPPDATA%\Programs\Python\Python313\python.exe"
for %%V in (3.13 3.12 3.14 3.11) do call :try py -%%V
call :try python
exit /b

rem airshed's libraries come ready-built for 64-bit Intel Pythons from 3.11 to 3.14.
:try
if defined PYTHON exit /b
%* -c "import sys, sysconfig; sys.exit(sys.version_info[1] not in range(11, 15) or sysconfig.get_platform() != 'win-amd64')" >nul 2>nul
if "%errorlevel%"=="0" set PYTHON=%*
exit /b
