panelbridge_test(init pb_init)
