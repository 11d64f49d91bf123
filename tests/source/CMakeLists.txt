panelbridge_test(source pb_source)
