@"%~dp0python.exe" -m pavexl %*
