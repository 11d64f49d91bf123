panelbridge_test(panel pb_rig)
