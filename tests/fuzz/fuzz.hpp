#pragma once

// A fuzz target is a file NAME_fuzzer.cpp in this folder that defines LLVMFuzzerTestOneInput, with
// sample inputs in seeds/NAME/ and, if it helps, a libFuzzer dictionary NAME.dict. It is linked
// with the libraries whose headers it includes. Ordinary builds replay the seeds as the test
// fuzz_NAME, and `tests/fuzz/run NAME` fuzzes.

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

/// Returns 0. Any exception that leaves it is a finding.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace panelbridge::fuzz {

/// Like assert, but in every build.
inline void require(bool holds, const char* claim) {
    if (!holds) {
        std::fprintf(stderr, "does not hold: %s\n", claim);
        std::abort();
    }
}

}  // namespace panelbridge::fuzz
