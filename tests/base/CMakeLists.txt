panelbridge_test(base pb_base)
