#pragma once

#include "study/plan.hpp"

#include <set>

namespace harness {

/// What a record says of where it came from, and whether it still holds.
class Provenance {
public:
    Provenance(const Plan& plan, const bvplab::Registry& registry);

    /// Completes a record whose methods and status are set.
    void stamp(const PlannedRun& run, Json& record) const;
    /// False if its problem, a plugin that it used, the framework or a setting that bears on it has changed.
    [[nodiscard]] bool is_current(const PlannedRun& run, const Json& record) const;
    [[nodiscard]] std::string of_subject(const Subject& subject) const;

private:
    [[nodiscard]] Json plugins_in(const PlannedRun& run, const Json& record) const;
    [[nodiscard]] std::string files_read_by(const PlannedRun& run) const;
    [[nodiscard]] std::string fingerprint(const PlannedRun& run, const Json& record) const;

    const Plan* plan_;
    std::string framework_, machine_;
    std::map<std::pair<std::string, std::string>, std::string> plugin_stamps_;  ///< By kind and name.
    std::set<std::pair<std::string, std::string>> interpreted_;
    std::map<std::string, std::string> file_digests_;  ///< Of the file that a method's option "path" names.
};

}  // namespace harness
