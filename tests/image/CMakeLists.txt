panelbridge_test(image pb_image)
