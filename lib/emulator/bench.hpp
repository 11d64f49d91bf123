#pragma once

#include <chrono>
#include <mutex>

#include "emulator/emulated_board.hpp"
#include "emulator/module.hpp"

namespace panelbridge::emulator {

/// All that the ports of one emulated board share: the module, the time, the counts and the faults
/// to come. Any thread may use it.
class Bench {
public:
    Bench(const OutputSettings& settings, const Host& host);

    /// Has the bench to itself for one call of a port. At a real pace, its end lets go of the
    /// bench and then sleeps until the wall clock has caught up.
    class Turn {
    public:
        explicit Turn(Bench& bench);
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn();

        [[nodiscard]] Module& module() const { return bench_.module_; }
        [[nodiscard]] Referee& referee() const { return bench_.referee_; }
        [[nodiscard]] Traffic& traffic() const { return bench_.traffic_; }

        [[nodiscard]] Duration now() const { return referee().now(); }
        void wait(Duration time) const { referee().set_time(now() + time); }
        /// A wait that counts as busy.
        void spend(Duration time) const;

        /// Counts a call, and says whether it is one that must fail().
        [[nodiscard]] bool count_call() const;
        [[noreturn]] void fail(const char* action) const;
        /// Both, for a call that does nothing when it fails.
        void begin_call(const char* action) const;

    private:
        Bench& bench_;
        std::unique_lock<std::mutex> lock_;
    };

    template <typename Result>
    [[nodiscard]] Result ask(Result (Module::*question)() const) const {
        const std::scoped_lock lock{mutex_};
        return (module_.*question)();
    }
    [[nodiscard]] std::vector<std::string> violations() const;
    [[nodiscard]] Traffic traffic() const;
    [[nodiscard]] const Host& host() const { return host_; }
    void fail_calls(std::uint64_t skip, std::uint64_t count);
    void lose_state();

private:
    [[nodiscard]] Duration wall_time() const { return std::chrono::steady_clock::now() - start_; }

    const Host host_;
    const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    mutable std::mutex mutex_;
    Referee referee_;
    Module module_;
    Traffic traffic_;
    std::uint64_t calls_to_pass_ = 0;
    std::uint64_t calls_to_fail_ = 0;
};

}  // namespace panelbridge::emulator
