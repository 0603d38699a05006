Option VBASupport 1
' Takes the place of xlwings.bas, which needs Windows. office_server.py answers these calls.

Function Transport()
    Transport = GetDefaultContext().getValueByName("pavexl.transport")
End Function

Function Field(key, value)
    Dim named As New com.sun.star.beans.NamedValue
    named.Name = key
    named.Value = value
    Field = named
End Function

Function RunPython(command)
    ' So that the macro ends before the test's next call is served.
    EnableReschedule(False)
    Transport().execute Array(Field("code", command))
End Function

Function GetConfig(key)
    GetConfig = Transport().execute(Array(Field("interpreter", key)))
End Function

Function CallUDF(moduleName, functionName, arguments, book)
    Dim fields(UBound(arguments) + 1), argument, answer, position, row, column
    fields(0) = Field("function", moduleName & " " & functionName)
    For position = 0 To UBound(arguments)
        If IsError(arguments(position)) Then
            fields(position + 1) = Field("missing", 0)
        ElseIf IsObject(arguments(position)) Then
            Set argument = arguments(position)
            fields(position + 1) = Field("range", argument.getCellRange())
        Else
            fields(position + 1) = Field("value", arguments(position))
        End If
    Next position

    answer = Transport().execute(fields)
    If Not IsArray(answer) Then
        CallUDF = answer
        Exit Function
    End If
    Dim block(UBound(answer), UBound(answer(0)))
    For row = 0 To UBound(answer)
        For column = 0 To UBound(answer(0))
            block(row, column) = answer(row)(column)
        Next column
    Next row
    CallUDF = block
End Function

' For office_objects.py.
Function RangeInVba(sheetName, address)
    Set RangeInVba = ThisWorkbook.Worksheets(sheetName).Range(address)
End Function
