Attribute VB_Name = "xlwings_udfs"
' Generated from pavexl.udfs by xlwings. Do not edit: run python -m tests.excel.wrappers
#Const App = "Microsoft Excel"

Function pavexl_allocate(prices, deferral_costs, budget)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_allocate = XLPy.CallUDF("pavexl.udfs", "pavexl_allocate", Array(PavexlText("language"), prices, deferral_costs, budget), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_allocate = XLPy.CallUDF("pavexl.udfs", "pavexl_allocate", Array(PavexlText("language"), prices, deferral_costs, budget))
        Exit Function
    #End If
failed:
    pavexl_allocate = Err.Description
End Function

Function pavexl_deferral_cost(section_id, fiscal_year, projects, settings, Optional treatments, Optional road_classes, Optional curves)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_deferral_cost = XLPy.CallUDF("pavexl.udfs", "pavexl_deferral_cost", Array(PavexlText("language"), section_id, fiscal_year, projects, settings, treatments, road_classes, curves), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_deferral_cost = XLPy.CallUDF("pavexl.udfs", "pavexl_deferral_cost", Array(PavexlText("language"), section_id, fiscal_year, projects, settings, treatments, road_classes, curves))
        Exit Function
    #End If
failed:
    pavexl_deferral_cost = Err.Description
End Function

Function pavexl_forecast(section_id, projects, settings, Optional treatments, Optional road_classes, Optional curves)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_forecast = XLPy.CallUDF("pavexl.udfs", "pavexl_forecast", Array(PavexlText("language"), section_id, projects, settings, treatments, road_classes, curves), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_forecast = XLPy.CallUDF("pavexl.udfs", "pavexl_forecast", Array(PavexlText("language"), section_id, projects, settings, treatments, road_classes, curves))
        Exit Function
    #End If
failed:
    pavexl_forecast = Err.Description
End Function

Function pavexl_life_cycle_cost(section_id, projects, settings, Optional treatments, Optional road_classes, Optional curves)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_life_cycle_cost = XLPy.CallUDF("pavexl.udfs", "pavexl_life_cycle_cost", Array(PavexlText("language"), section_id, projects, settings, treatments, road_classes, curves), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_life_cycle_cost = XLPy.CallUDF("pavexl.udfs", "pavexl_life_cycle_cost", Array(PavexlText("language"), section_id, projects, settings, treatments, road_classes, curves))
        Exit Function
    #End If
failed:
    pavexl_life_cycle_cost = Err.Description
End Function

Function pavexl_psi(ta_cm, wheel_loads, age_years, Optional cbr, Optional settings)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_psi = XLPy.CallUDF("pavexl.udfs", "pavexl_psi", Array(PavexlText("language"), ta_cm, wheel_loads, age_years, cbr, settings), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_psi = XLPy.CallUDF("pavexl.udfs", "pavexl_psi", Array(PavexlText("language"), ta_cm, wheel_loads, age_years, cbr, settings))
        Exit Function
    #End If
failed:
    pavexl_psi = Err.Description
End Function

Function pavexl_repair_matrix(projects, settings, Optional treatments, Optional road_classes, Optional curves)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_repair_matrix = XLPy.CallUDF("pavexl.udfs", "pavexl_repair_matrix", Array(PavexlText("language"), projects, settings, treatments, road_classes, curves), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_repair_matrix = XLPy.CallUDF("pavexl.udfs", "pavexl_repair_matrix", Array(PavexlText("language"), projects, settings, treatments, road_classes, curves))
        Exit Function
    #End If
failed:
    pavexl_repair_matrix = Err.Description
End Function

Function pavexl_repair_years(section_id, projects, settings, Optional treatments, Optional road_classes, Optional curves)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_repair_years = XLPy.CallUDF("pavexl.udfs", "pavexl_repair_years", Array(PavexlText("language"), section_id, projects, settings, treatments, road_classes, curves), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_repair_years = XLPy.CallUDF("pavexl.udfs", "pavexl_repair_years", Array(PavexlText("language"), section_id, projects, settings, treatments, road_classes, curves))
        Exit Function
    #End If
failed:
    pavexl_repair_years = Err.Description
End Function

Function pavexl_request_vector(projects, settings, Optional treatments, Optional road_classes, Optional curves)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_request_vector = XLPy.CallUDF("pavexl.udfs", "pavexl_request_vector", Array(PavexlText("language"), projects, settings, treatments, road_classes, curves), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_request_vector = XLPy.CallUDF("pavexl.udfs", "pavexl_request_vector", Array(PavexlText("language"), projects, settings, treatments, road_classes, curves))
        Exit Function
    #End If
failed:
    pavexl_request_vector = Err.Description
End Function

Function pavexl_ta_after_overlay(ta_cm, Optional added_cm, Optional kept_share)
    #If App = "Microsoft Excel" Then
        If TypeOf Application.Caller Is Range Then On Error GoTo failed
        pavexl_ta_after_overlay = XLPy.CallUDF("pavexl.udfs", "pavexl_ta_after_overlay", Array(PavexlText("language"), ta_cm, added_cm, kept_share), ThisWorkbook, Application.Caller)
        Exit Function
    #Else
        pavexl_ta_after_overlay = XLPy.CallUDF("pavexl.udfs", "pavexl_ta_after_overlay", Array(PavexlText("language"), ta_cm, added_cm, kept_share))
        Exit Function
    #End If
failed:
    pavexl_ta_after_overlay = Err.Description
End Function
