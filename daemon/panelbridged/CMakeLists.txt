panelbridge_program(panelbridged pb_control CLI11::CLI11)
install(TARGETS panelbridged)
