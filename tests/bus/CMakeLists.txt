panelbridge_test(bus pb_bus)
