@echo off
rem Double-click to set pavexl up from its source, with a Python that is installed already.
rem xlwings has its DLL only for 64-bit Intel Pythons, which ARM64 Windows can run too.
setlocal
set "PAVEXL_TEST=import sys, sysconfig; sys.exit(sys.version_info < (3, 11) or sysconfig.get_platform() != 'win-amd64')"
set "PAVEXL_PYTHON="
call :try py -3
call :try py -3-64
call :try python
if defined PAVEXL_PYTHON %PAVEXL_PYTHON% -B "%~dp0install.py"
if not defined PAVEXL_PYTHON start "" notepad "%~dp0python-needed.txt"
pause
exit /b

:try
if defined PAVEXL_PYTHON exit /b
%* -c "%PAVEXL_TEST%" >nul 2>nul
if "%errorlevel%"=="0" set "PAVEXL_PYTHON=%*"
exit /b
