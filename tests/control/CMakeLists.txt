panelbridge_test(control pb_control)
