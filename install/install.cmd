@echo off
rem Installs lbp-xl for this user. Double-click it. It needs no administrator rights.
setlocal
rem Else Python's install manager would fetch a Python unasked, with its output hidden.
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
set "BOOTSTRAP=%~dp0bootstrap.py"
if not exist "%BOOTSTRAP%" goto not_extracted

call :find_python
if defined FOUND goto run

if exist "%~dp0wheels\pythons.txt" goto offline
echo lbp-xl needs Python 3.11 to 3.14 for x64, and found none. Windows on ARM can run that too.
where winget >nul 2>&1
if errorlevel 1 goto no_python
choice /m "Fetch Python 3.13 now, for this user only"
if errorlevel 2 goto no_python
rem winget's own switches would change the PATH, and the py launcher can ask for an administrator.
winget install --exact --id Python.Python.3.13 --source winget --scope user --architecture x64 --override "/passive InstallAllUsers=0 Include_launcher=0"
call :find_python
if not defined FOUND goto no_python

:run
%FOUND% -I "%BOOTSTRAP%" %*
set "STATUS=%errorlevel%"
pause
exit /b %STATUS%

:not_extracted
echo Extract the whole download first: right-click the .zip file and choose Extract All.
goto failed

:offline
echo This folder needs a 64-bit Python from python.org, in one of these versions, and found none:
type "%~dp0wheels\pythons.txt"
goto failed

:no_python
echo Install Python 3.13 for x64 from https://www.python.org/downloads/windows/ and double-click this file again.

:failed
pause
exit /b 1

:find_python
set "FOUND="
call :try "%LOCALAPPDATA%\Programs\Python\Python313\python.exe"
call :try py -3
call :try python
rem The newest may be too new for the locked packages, or for an offline folder.
call :try py -3.14
call :try py -3.13
call :try py -3.12
call :try py -3.11
exit /b

:try
if defined FOUND exit /b
%* -I "%BOOTSTRAP%" --suitable <nul >nul 2>&1
if "%errorlevel%"=="0" set FOUND=%*
exit /b
