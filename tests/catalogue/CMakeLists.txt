panelbridge_test(catalogue pb_panel)
