@echo off
rem Double-click to set pavexl up for this user, or to update it.
if not exist "%~dp0python\pythonw.exe" goto packed
start "" "%~dp0python\pythonw.exe" -m pavexl.double_click set-up
exit /b

:packed
chcp 65001 >nul
echo zip ファイルを右クリックして［すべて展開］を選び、展開した Setup をダブルクリックしてください。
echo Right-click the zip, choose Extract All, and double-click Setup in the new folder.
pause
