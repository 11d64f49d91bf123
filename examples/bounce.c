/* Bounces a square through mmap, until interrupted.
 *
 *   cc -O2 -o bounce bounce.c
 *   ./bounce /dev/fbN
 *   ./bounce FILE WIDTH HEIGHT      for a panel with source = "file"
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fb.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SIDE = 16, BACKGROUND = 0x000080, SQUARE = 0xFFFF00, FRAME_US = 1000000 / 60 };

struct screen {
    int width, height, stride, pixel_bytes;
    uint8_t* pixels;
};

static struct screen describe_fbdev(int fd) {
    struct fb_var_screeninfo mode;
    struct fb_fix_screeninfo memory;
    if (ioctl(fd, FBIOGET_VSCREENINFO, &mode) != 0 ||
        ioctl(fd, FBIOGET_FSCREENINFO, &memory) != 0) {
        err(1, "this is no fbdev, so give its width and height");
    }
    return (struct screen){mode.xres, mode.yres, memory.line_length, mode.bits_per_pixel / 8, NULL};
}

static struct screen describe_file(int fd, int width, int height) {
    if (width <= SIDE || height <= SIDE) {
        errx(1, "the width and height must be above %d", SIDE);
    }
    const int stride = lseek(fd, 0, SEEK_END) / height;
    return (struct screen){width, height, stride, stride / width, NULL};
}

static void fill(const struct screen* screen, int left, int top, int width, int height,
                 uint32_t rgb) {
    const uint16_t rgb565 = (rgb >> 8 & 0xF800) | (rgb >> 5 & 0x07E0) | (rgb >> 3 & 0x001F);
    for (int y = top; y < top + height; y++) {
        void* row = screen->pixels + y * screen->stride;
        for (int x = left; x < left + width; x++) {
            if (screen->pixel_bytes == 2) {
                ((uint16_t*)row)[x] = rgb565;
            } else {
                ((uint32_t*)row)[x] = rgb;
            }
        }
    }
}

/* Runs from `room` to 0 and back, for ever. */
static int to_and_fro(unsigned step, int room) {
    return abs((int)(step % (2 * room)) - room);
}

int main(int argc, char** argv) {
    if (argc != 2 && argc != 4) {
        errx(2, "usage: bounce /dev/fbN, or bounce FILE WIDTH HEIGHT");
    }
    const int fd = open(argv[1], O_RDWR);
    if (fd < 0) {
        err(1, "%s", argv[1]);
    }
    struct screen screen =
        argc == 2 ? describe_fbdev(fd) : describe_file(fd, atoi(argv[2]), atoi(argv[3]));
    if (screen.pixel_bytes != 2 && screen.pixel_bytes != 4) {
        errx(1, "the pixels are neither RGB565 nor XRGB8888");
    }
    screen.pixels =
        mmap(NULL, screen.stride * screen.height, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (screen.pixels == MAP_FAILED) {
        err(1, "mmap");
    }

    fill(&screen, 0, 0, screen.width, screen.height, BACKGROUND);
    for (unsigned step = 0;; step++) {
        const int x = to_and_fro(2 * step, screen.width - SIDE);
        const int y = to_and_fro(step, screen.height - SIDE);
        fill(&screen, x, y, SIDE, SIDE, SQUARE);
        usleep(FRAME_US); /* nothing blocks a program that draws, so it must pace itself */
        fill(&screen, x, y, SIDE, SIDE, BACKGROUND);
    }
}
