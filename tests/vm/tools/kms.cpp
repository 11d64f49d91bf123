// The other side of a KMS card with one output, through libdrm's legacy calls alone.
//   dump CARD FILE  saves the XRGB8888 buffer being scanned out, and prints "FB WIDTHxHEIGHT"
//   own CARD        is its master. For each input line "WIDTH HEIGHT FILE" it shows that raw
//                   picture, by a page flip if the mode can stay, and prints "shown".
#include <fcntl.h>
#include <sys/mman.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <fstream>
#include <iostream>
#include <span>
#include <string>

#include "base/error.hpp"

namespace {

using panelbridge::os_error;

void require(bool succeeded, const char* action) {
    if (!succeeded) {
        throw os_error(action);
    }
}

char* map(int card, std::uint32_t handle, std::size_t size) {
    drm_mode_map_dumb request{.handle = handle};
    require(drmIoctl(card, DRM_IOCTL_MODE_MAP_DUMB, &request) == 0, "finding a buffer");
    void* bytes = ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, card,
                         static_cast<off_t>(request.offset));
    require(bytes != MAP_FAILED, "mapping a buffer");
    return static_cast<char*>(bytes);
}

void dump(int card, const drmModeRes& resources, const char* file) {
    const drmModeCrtc* crtc = drmModeGetCrtc(card, resources.crtcs[0]);
    const drmModeFB* shown = drmModeGetFB(card, crtc->buffer_id);
    require(shown != nullptr, "nothing is shown");
    const std::uint32_t size = shown->pitch * shown->height;
    std::ofstream{file}.write(map(card, shown->handle, size), size);
    std::cout << shown->fb_id << ' ' << crtc->width << 'x' << crtc->height << '\n';
}

std::uint32_t load_framebuffer(int card, std::uint32_t width, std::uint32_t height,
                               const std::string& file) {
    drm_mode_create_dumb buffer{.height = height, .width = width, .bpp = 32};
    require(drmIoctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &buffer) == 0, "making a buffer");
    const std::uint32_t size = width * height * 4;
    std::ifstream{file}.read(map(card, buffer.handle, size), size);
    std::uint32_t id = 0;
    require(drmModeAddFB(card, width, height, 24, 32, width * 4, buffer.handle, &id) == 0,
            "making a framebuffer");
    return id;
}

void set_mode(int card, const drmModeRes& resources, std::uint32_t framebuffer,
              std::uint32_t width) {
    const drmModeConnector* connector = drmModeGetConnector(card, resources.connectors[0]);
    for (drmModeModeInfo& mode : std::span(connector->modes, connector->count_modes)) {
        if (mode.hdisplay == width && mode.vdisplay == drmModeGetFB(card, framebuffer)->height) {
            require(drmModeSetCrtc(card, resources.crtcs[0], framebuffer, 0, 0,
                                   resources.connectors, 1, &mode) == 0,
                    "setting the mode");
            return;
        }
    }
    throw panelbridge::Error{"there is no such mode"};
}

void own(int card, const drmModeRes& resources) {
    require(drmIsMaster(card) != 0, "another program is master");
    std::uint32_t shown = 0;
    std::uint32_t shown_width = 0;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    for (std::string file; std::cin >> width >> height >> file; shown_width = width) {
        const std::uint32_t next = load_framebuffer(card, width, height, file);
        if (width == shown_width) {
            drmEventContext no_handlers{.version = 2};
            require(drmModePageFlip(card, resources.crtcs[0], next, DRM_MODE_PAGE_FLIP_EVENT,
                                    nullptr) == 0 &&
                        drmHandleEvent(card, &no_handlers) == 0,
                    "flipping");
        } else {
            set_mode(card, resources, next, width);
        }
        drmModeRmFB(card, shown);  // so that its ID comes round again, for another buffer
        shown = next;
        std::cout << "shown" << std::endl;
    }
}

}  // namespace

int main(int count, char** arguments) try {
    const std::string command = count > 2 ? arguments[1] : "";
    if (command != "own" && (command != "dump" || count != 4)) {
        throw panelbridge::Error{"usage: " TOOL_NAME " dump CARD FILE | own CARD"};
    }
    const int card = ::open(arguments[2], O_RDWR);
    const drmModeRes* resources = drmModeGetResources(card);
    require(resources != nullptr, "opening the card");
    if (command == "own") {
        own(card, *resources);
    } else {
        dump(card, *resources, arguments[3]);
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
