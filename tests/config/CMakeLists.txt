panelbridge_test(config pb_config)
