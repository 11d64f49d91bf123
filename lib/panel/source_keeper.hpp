#pragma once

#include <map>
#include <memory>
#include <optional>

#include "panel/backoff.hpp"
#include "source/source.hpp"

namespace panelbridge {

/// A panel's source, which it keeps trying to open.
class SourceKeeper {
public:
    SourceKeeper(PanelSettings settings, const SourceContext& context, FrameSink& sink);
    /// Runs the tasks of sync() that still wait.
    ~SourceKeeper();
    SourceKeeper(const SourceKeeper&) = delete;
    SourceKeeper& operator=(const SourceKeeper&) = delete;

    [[nodiscard]] SourceStatus status() const;
    /// Why there is no source, if there is none.
    [[nodiscard]] const std::optional<Error>& failure() const { return failure_; }

    /// As Source::sync(), but `done` always runs.
    void sync(Task done);
    void hand_over();

private:
    void open();

    const PanelSettings settings_;
    const SourceContext& context_;
    FrameSink& sink_;
    std::optional<Error> failure_;
    Backoff backoff_;
    Timer retry_;
    std::map<std::uint64_t, Task> syncs_;
    std::uint64_t next_sync_ = 0;
    std::unique_ptr<Source> source_;
};

}  // namespace panelbridge
