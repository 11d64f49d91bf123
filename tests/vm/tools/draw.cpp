// vm-draw FBDEV FRAME [COUNT]: a program that knows only mmap. It stores a raw frame into a mapping
// of the fbdev; before that, COUNT frames of a moving bar, at 60 a second.

#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>
#include <thread>
#include <vector>

int main(int argc, char** argv) {
    if (argc < 3) {
        std::fputs("usage: " TOOL_NAME " FBDEV FRAME [COUNT]\n", stderr);
        return 2;
    }
    std::ifstream file{argv[2], std::ios::binary};
    const std::vector<char> frame{std::istreambuf_iterator{file}, {}};
    void* mapping = ::mmap(nullptr, frame.size(), PROT_READ | PROT_WRITE, MAP_SHARED,
                           ::open(argv[1], O_RDWR), 0);
    if (mapping == MAP_FAILED) {
        std::perror(argv[1]);
        return 1;
    }
    char* screen = static_cast<char*>(mapping);

    constexpr std::size_t bar_bytes = 1024;
    const int count = argc > 3 ? std::stoi(argv[3]) : 0;
    auto next = std::chrono::steady_clock::now();
    for (int step = 0; step < count; ++step) {
        const std::size_t place = step % (frame.size() / bar_bytes) * bar_bytes;
        std::fill_n(screen + place, bar_bytes, static_cast<char>(step * 37 + 64));
        std::this_thread::sleep_until(next += std::chrono::microseconds{16667});
    }
    std::copy(frame.begin(), frame.end(), screen);
}
