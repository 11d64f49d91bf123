# Each folder may use only those it links here, all of which stand above it.
panelbridge_library(base fmt::fmt Threads::Threads)
panelbridge_library(wire pb_base)
panelbridge_library(image pb_base PkgConfig::hwy PkgConfig::pixman)
panelbridge_library(damage pb_image)
panelbridge_library(init pb_base)
panelbridge_library(config pb_init pb_image pb_wire PkgConfig::toml)
panelbridge_library(bus pb_wire pb_damage)
panelbridge_library(controller pb_bus pb_config)
panelbridge_library(emulator pb_wire pb_image pb_config)
panelbridge_library(platform pb_config PkgConfig::drm PkgConfig::gpiod PkgConfig::systemd)
panelbridge_library(source pb_platform)
panelbridge_library(panel pb_controller pb_emulator pb_source)
panelbridge_library(control pb_panel nlohmann_json::nlohmann_json)

target_compile_definitions(pb_base PRIVATE PANELBRIDGE_VERSION="${PROJECT_VERSION}")
# Handlers run on one thread and are queued under a mutex. ThreadSanitizer cannot follow fences.
target_compile_definitions(pb_platform PRIVATE BOOST_ASIO_DISABLE_FENCED_BLOCK)
