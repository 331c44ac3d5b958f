#include "study/provenance.hpp"

#include "cli/plugins.hpp"
#include "study/folder.hpp"
#include "study/method_text.hpp"

#include <bvplab/internal/methods.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <sys/utsname.h>
#include <fstream>

namespace harness {
namespace {

/// Not the host's name, so that the like nodes of a cluster count as one machine.
std::string machine_description() {
    std::ifstream processors("/proc/cpuinfo");
    std::string model = "unknown processor";
    for (std::string line; std::getline(processors, line);) {
        if (!line.starts_with("model name")) continue;
        model = bvplab::trimmed(line.substr(line.find(':') + 1));
        break;
    }
    utsname system{};
    uname(&system);
    return fmt::format("{}, {} {}", model, static_cast<const char*>(system.sysname),
                       static_cast<const char*>(system.machine));
}

std::string text_of(const Json& record, const char* key) {
    const auto found = record.find(key);
    return found != record.end() && found->is_string() ? found->get<std::string>() : "";
}

}  // namespace

Provenance::Provenance(const Plan& plan, const bvplab::Registry& registry)
    : plan_(&plan),
      framework_(digest(contents_of(bvplab::library_folder() + "/libbvplab.so.1") +
                        contents_of(bvplab::library_folder() + "/libbvplab_problems.so.1"))),
      machine_(machine_description()) {
    for (const bvplab::Plugin& plugin : registry.plugins()) {
        plugin_stamps_[{kind_name(kind_of(plugin)), plugin.info.name}] =
            plugin.info.version + "+" + digest(contents_of(plugin.library)).substr(8);
        if (is_script(plugin.library)) interpreted_.emplace(kind_name(kind_of(plugin)), plugin.info.name);
    }
    const Request& request = plan.request;
    for (const auto* choices : {&request.discretizations, &request.nonlinear, &request.linear, &request.meshes}) {
        for (const MethodChoice& choice : *choices) {
            if (const std::string path = path_in(choice.method); !path.empty())
                file_digests_[choice.method] = digest(contents_of(path));
        }
    }
}

std::string Provenance::of_subject(const Subject& subject) const {
    const bool is_plugin = subject.source->plugin() != nullptr;
    return digest(fmt::format("{} {} {} {}", framework_, subject.fingerprint,
                              is_plugin ? plugin_stamps_.at({"problem", subject.source->name()}) : "",
                              subject.is_eigenproblem ? plan_->request.eigenvalues : 0));
}

Json Provenance::plugins_in(const PlannedRun& run, const Json& record) const {
    Json stamps = Json::object();
    for (const char* kind : {"discretization", "nonlinear", "linear", "problem", "mesh"}) {
        const auto stamp = plugin_stamps_.find(
            {kind, plugin_name_in(kind == std::string_view("mesh") ? run.mesh : text_of(record, kind))});
        const bool is_file =
            kind == std::string_view("problem") && plan_->subjects[run.subject].source->plugin() == nullptr;
        if (stamp != plugin_stamps_.end() && !is_file) stamps[stamp->first.second] = stamp->second;
    }
    return stamps;
}

std::string Provenance::files_read_by(const PlannedRun& run) const {
    std::string digests;
    for (const std::string* method : {&run.discretization, &run.nonlinear, &run.linear, &run.mesh}) {
        if (const auto found = file_digests_.find(*method); found != file_digests_.end()) digests += found->second;
    }
    return digests;
}

std::string Provenance::fingerprint(const PlannedRun& run, const Json& record) const {
    const Request& request = plan_->request;
    const std::string status = text_of(record, "status");
    return digest(fmt::format("{} {} {} {} {} {}", of_subject(plan_->subjects[run.subject]), files_read_by(run),
                              json_line(plugins_in(run, record)), run.intervals == 0 ? request.max_intervals : 0,
                              status == "timed-out" ? request.timeout : 0, status == "crashed" ? request.memory : 0));
}

void Provenance::stamp(const PlannedRun& run, Json& record) const {
    record.update({{"machine", machine_},
                   {"compiler", BVPLAB_COMPILER},
                   {"bvplab", BVPLAB_VERSION},
                   {"plugins", plugins_in(run, record)},
                   {"problem_hash", plan_->subjects[run.subject].fingerprint},
                   {"id", run.id},
                   {"fingerprint", fingerprint(run, record)}});
    for (const auto& [kind, name] : interpreted_) {
        if (name == plugin_name_in(kind == "mesh" ? run.mesh : text_of(record, kind.c_str())))
            record["interpreted"] = true;
    }
}

bool Provenance::is_current(const PlannedRun& run, const Json& record) const {
    return text_of(record, "fingerprint") == fingerprint(run, record);
}

}  // namespace harness
