#include "emulator/bench.hpp"

#include <algorithm>
#include <thread>

#include "base/error.hpp"

namespace panelbridge::emulator {
namespace {

/// Sleeping for less would cost more than the calls that it paces.
constexpr Duration longest_lead = std::chrono::milliseconds{1};

}  // namespace

Bench::Bench(const OutputSettings& settings, const Host& host)
    : host_{host}, module_{settings, referee_, host.garbage_seed} {}

std::vector<std::string> Bench::violations() const {
    const std::scoped_lock lock{mutex_};
    return referee_.violations();
}

Traffic Bench::traffic() const {
    const std::scoped_lock lock{mutex_};
    return traffic_;
}

void Bench::fail_calls(std::uint64_t skip, std::uint64_t count) {
    const std::scoped_lock lock{mutex_};
    calls_to_pass_ = skip;
    calls_to_fail_ = count;
}

void Bench::lose_state() {
    const std::scoped_lock lock{mutex_};
    module_.power_on();
}

Bench::Turn::Turn(Bench& bench) : bench_{bench}, lock_{bench.mutex_} {
    if (bench_.host_.pace == Pace::real) {
        referee().set_time(std::max(now(), bench_.wall_time()));
    }
}

Bench::Turn::~Turn() {
    if (bench_.host_.pace == Pace::real) {
        const Duration lead = now() - bench_.wall_time();
        lock_.unlock();
        if (lead > longest_lead) {
            std::this_thread::sleep_for(lead);
        }
    }
}

void Bench::Turn::spend(Duration time) const {
    wait(time);
    traffic().busy += time;
}

bool Bench::Turn::count_call() const {
    ++traffic().calls;
    if (bench_.calls_to_pass_ > 0) {
        --bench_.calls_to_pass_;
        return false;
    }
    if (bench_.calls_to_fail_ == 0) {
        return false;
    }
    --bench_.calls_to_fail_;
    return true;
}

void Bench::Turn::fail(const char* action) const {
    module().excuse();
    throw os_error(action, EIO);
}

void Bench::Turn::begin_call(const char* action) const {
    if (count_call()) {
        fail(action);
    }
}

}  // namespace panelbridge::emulator
