#pragma once

#include "cli/arguments.hpp"

#include <bvplab/internal/probe.hpp>
#include <bvplab/registry.hpp>

namespace harness {

/// A problem file, a catalogue problem or a problem plugin, from which problems are made with any settings.
class ProblemSource {
public:
    /// Throws bvplab::InputError if there is no such problem. `registry` must outlive this.
    ProblemSource(const std::string& file_or_name, const bvplab::Registry& registry);
    /// The contents of a problem file that is nowhere on disk, so that it is read at once. The files of its tables are
    /// looked for from the working folder.
    ProblemSource(const std::string& name, std::string contents);

    [[nodiscard]] std::unique_ptr<bvplab::Problem> make(const bvplab::ReadOptions& options) const;
    /// The same, but without options it is the one that keep() made, if any.
    [[nodiscard]] std::shared_ptr<const bvplab::Problem> shared(const bvplab::ReadOptions& options) const;
    void keep() { kept_ = make({}); }
    /// This must outlive it.
    [[nodiscard]] bvplab::Family family(const bvplab::ReadOptions& options, const std::string& parameter) const;
    [[nodiscard]] bvplab::Probe probe(const bvplab::ProbeText& text, const bvplab::ReadOptions& options) const;

    [[nodiscard]] const std::string& name() const { return name_; }
    /// The path of the problem file or of the plugin's library.
    [[nodiscard]] const std::string& file() const { return file_; }
    [[nodiscard]] const std::string& contents() const { return contents_; }
    /// nullptr for a file.
    [[nodiscard]] const bvplab::Plugin* plugin() const { return plugin_; }

private:
    std::string name_, file_, contents_;
    const bvplab::Plugin* plugin_ = nullptr;
    std::shared_ptr<const bvplab::Problem> kept_;
};

/// From --set NAME=VALUE.
std::vector<bvplab::Setting> settings_of(const Arguments& arguments);

/// A parameter's value in a problem that was made with `settings`.
double parameter_value(const ProblemSource& source, const std::vector<bvplab::Setting>& settings,
                       const std::string& name);

}  // namespace harness
