#include "study/study.hpp"

#include "measure/timing.hpp"
#include "study/provenance.hpp"
#include "study/runner.hpp"
#include "study/workers.hpp"

#include <bvplab/internal/methods.hpp>

#include <fmt/format.h>

#include <unistd.h>
#include <chrono>
#include <unordered_map>

namespace harness {
namespace {

using Clock = std::chrono::steady_clock;

class Progress {
public:
    explicit Progress(std::size_t total) : total_(total) {}

    void advance(const std::string& problem) {
        const bool is_last = ++done_ == total_;
        if (!is_last && Clock::now() - shown_ < std::chrono::milliseconds(is_terminal_ ? 100 : 3000)) return;
        shown_ = Clock::now();
        fmt::print(stderr, "{}{} of {} runs, {:.0f} s: {}{}", is_terminal_ ? "\r" : "", done_, total_,
                   std::chrono::duration<double>(shown_ - start_).count(), problem,
                   !is_terminal_ ? "\n"
                   : is_last     ? "\033[K\n"
                                 : "\033[K");
    }

private:
    std::size_t total_;
    std::size_t done_ = 0;
    bool is_terminal_ = isatty(STDERR_FILENO) == 1;
    Clock::time_point start_ = Clock::now();
    Clock::time_point shown_ = start_;
};

/// Jobs are numbered as the plan's runs, and then one per subject to describe it.
class Study {
public:
    Study(const Plan& plan, Shard shard, const bvplab::Registry& registry, Folder& folder)
        : plan_(&plan),
          shard_(shard),
          registry_(&registry),
          folder_(&folder),
          provenance_(plan, registry),
          is_done_(plan.runs.size() + plan.subjects.size()),
          errors_(plan.runs.size()) {}

    bool run(std::size_t jobs) {
        take_stock();
        std::vector<std::vector<std::size_t>> batches;
        std::size_t planned = 0;
        std::size_t due = 0;
        for (std::vector<std::size_t>& series : series_of(*plan_, shard_)) {
            const std::size_t description = plan_->runs.size() + plan_->runs[series[0]].subject;
            if (!is_done_[description]) batches.push_back({description});
            is_done_[description] = true;
            planned += series.size();
            std::erase_if(series, [&](std::size_t run) { return is_done_[run]; });
            due += series.size();
            batches.push_back(std::move(series));
        }
        fmt::print(stderr, "{} runs planned, {} of them already done\n", planned, planned - due);
        note_shard(false);
        prepare_timing();
        Progress progress(due);
        std::optional<Runner> runner;
        const auto work = [&](std::size_t job, const std::function<void()>& hush) {
            const bool is_run = job < plan_->runs.size();
            if (!runner)
                runner.emplace(*plan_, is_run ? plan_->runs[job].subject : job - plan_->runs.size(), *registry_);
            return json_line(is_run ? runner->measure(plan_->runs[job], hush) : runner->describe());
        };
        const auto ended = [&](std::size_t job, const JobEnd& end) {
            if (job >= plan_->runs.size()) return add_description(plan_->subjects[job - plan_->runs.size()], end);
            add_record(job, end);
            progress.advance(plan_->subjects[plan_->runs[job].subject].source->name());
        };
        if (!run_in_workers(batches, {jobs, plan_->request.timeout, plan_->request.memory}, work, ended)) return false;
        note_shard(true);
        return true;
    }

private:
    /// What an observed order needs of the run before.
    struct Error {
        double intervals = NAN, error = NAN, floor = NAN;
    };

    static std::string subject_key(const Json& line) {
        Json names = Json::object();
        for (const char* key : {"problem", "parameters", "manufactured"}) {
            if (line.contains(key)) names[key] = line[key];
        }
        return json_line(names);
    }

    void take_stock() {
        std::unordered_map<std::string, std::size_t> runs;
        std::unordered_map<std::string, std::size_t> subjects;
        for (std::size_t i = 0; i < plan_->runs.size(); ++i) runs.emplace(plan_->runs[i].id, i);
        for (std::size_t i = 0; i < plan_->subjects.size(); ++i)
            subjects.emplace(json_line(plan_->subjects[i].names), i);

        // All lines of a problem that has changed go, also those of runs that this plan does not have.
        std::set<std::string> changed;
        folder_->sift(context_file, [&](const std::string& line) {
            reports::Results scratch;
            if (!is_readable(line, [&] { reports::parse_context(line, scratch); })) return false;
            const Json card = Json::parse(line);
            const auto subject = subjects.find(subject_key(card));
            if (subject == subjects.end()) return true;
            const bool is_current = card.contains("fingerprint") &&
                                    card["fingerprint"] == provenance_.of_subject(plan_->subjects[subject->second]);
            if (is_current) is_done_[plan_->runs.size() + subject->second] = true;
            if (!is_current) changed.insert(subject->first);
            return is_current;
        });
        std::size_t outdated = 0;
        std::size_t unplanned = 0;
        folder_->sift(results_file, [&](const std::string& line) {
            reports::Record parsed;
            if (!is_readable(line, [&] { parsed = reports::parse_record(line); })) return false;
            const Json record = Json::parse(line);
            if (!record.contains("id") || !record["id"].is_string() || !record.contains("fingerprint")) return true;
            const auto run = runs.find(record["id"].get<std::string>());
            const bool stays = run == runs.end()
                                   ? !changed.contains(subject_key(record))
                                   : !is_done_[run->second] && provenance_.is_current(plan_->runs[run->second], record);
            outdated += stays ? 0 : 1;
            unplanned += stays && run == runs.end() ? 1 : 0;
            if (stays && run != runs.end()) mark_done(run->second, parsed);
            return stays;
        });
        if (unplanned > 0)
            warn(fmt::format("note: {} records of other studies stay in {}, and appear in its report", unplanned,
                             folder_->path()));
        if (outdated > 0)
            warn(fmt::format(
                "{} records are outdated by a changed problem, plugin or setting, and move to set-aside.jsonl",
                outdated));
    }

    template <class Parse>
    bool is_readable(const std::string& line, const Parse& parse) const {
        try {
            parse();
            return true;
        } catch (const reports::FormatError& error) {
            if (std::string_view(error.what()).find("format version") != std::string_view::npos) {
                throw bvplab::InputError(
                    fmt::format("{} holds results that cannot be continued: {}.", folder_->path(), error.what()));
            }
            warn(fmt::format("a line moves to set-aside.jsonl, since {}: {:.60}", error.what(), json_line(line)));
            return false;
        }
    }

    void mark_done(std::size_t run, const reports::Record& record) {
        is_done_[run] = true;
        if (record.is_solved()) errors_[run] = {record.intervals, record.error, record.error_floor};
    }

    void note_shard(bool is_finished) {
        std::string ids;
        for (const PlannedRun& run : plan_->runs) ids += run.id;
        Words norms;
        for (const reports::Norm norm : plan_->request.norms) norms.emplace_back(name_of(norm));
        folder_->append(results_file, "");
        folder_->append(context_file, json_line({{"format", reports::format_version},
                                                 {"plan", digest(ids)},
                                                 {"title", plan_->request.title},
                                                 {"norms", norms},
                                                 {"shard", shard_.index},
                                                 {"shards", shard_.count},
                                                 {"finished", is_finished}}));
    }

    void add_description(const Subject& subject, const JobEnd& end) {
        Json card{{"format", reports::format_version}};
        card.update(subject.names);
        if (end.kind == JobEnd::Kind::done) card.update(Json::parse(end.text));
        card["fingerprint"] = provenance_.of_subject(subject);
        folder_->append(context_file, json_line(card));
    }

    /// Stands for a solver that was left to the framework, if the run ended before it was chosen.
    [[nodiscard]] std::string first_choice(bvplab::PluginKind kind) const {
        const auto plugins = registry_->plugins();
        return std::ranges::find(plugins, kind, bvplab::kind_of)->info.name;
    }

    void add_record(std::size_t index, const JobEnd& end) {
        const PlannedRun& run = plan_->runs[index];
        Json record{{"format", reports::format_version}};
        record.update(plan_->subjects[run.subject].names);
        record.update(
            {{"discretization", run.discretization},
             {"nonlinear", run.nonlinear.empty() ? first_choice(bvplab::PluginKind::nonlinear) : run.nonlinear},
             {"linear", run.linear == "none"
                            ? Json()
                            : Json(run.linear.empty() ? first_choice(bvplab::PluginKind::linear) : run.linear)},
             run.intervals > 0 ? Json{"mesh", run.intervals} : Json{"tol", run.tolerance}});
        if (const Json& values = plan_->subjects[run.subject].values; !values.is_null())
            record["parameter_values"] = values;
        if (!run.mesh.empty()) record["mesh_family"] = run.mesh;
        if (run.is_double_mesh) record["reference"] = "double-mesh";
        record.update(
            end.kind == JobEnd::Kind::done
                ? Json::parse(end.text)
                : Json{{"status", end.kind == JobEnd::Kind::crashed ? "crashed" : "timed-out"}, {"message", end.text}});
        // The solvers make no difference to a picture.
        if (record.contains("curve") && !drawn_.emplace(run.subject, run.discretization, run.mesh).second)
            record.erase("curve");
        const reports::Record parsed = reports::parse_record(json_line(record));
        mark_done(index, parsed);
        if (parsed.is_solved() && run.intervals > 0) record["observed_order"] = order_since_last(index, parsed);
        provenance_.stamp(run, record);
        folder_->append(results_file, json_line(record));
    }

    [[nodiscard]] double order_since_last(std::size_t index, const reports::Record& fine) const {
        const auto method = [&](std::size_t i) {
            return std::tie(plan_->runs[i].subject, plan_->runs[i].discretization, plan_->runs[i].nonlinear,
                            plan_->runs[i].linear, plan_->runs[i].mesh);
        };
        if (index == 0 || method(index - 1) != method(index)) return NAN;
        reports::Record coarse = fine;
        coarse.intervals = errors_[index - 1].intervals;
        coarse.error = errors_[index - 1].error;
        coarse.error_floor = errors_[index - 1].floor;
        return observed_order(coarse, fine).value_or(NAN);
    }

    const Plan* plan_;
    Shard shard_;
    const bvplab::Registry* registry_;
    Folder* folder_;
    Provenance provenance_;
    std::vector<bool> is_done_;
    std::vector<Error> errors_;
    std::set<std::tuple<std::size_t, std::string, std::string>> drawn_;
};

}  // namespace

std::vector<std::vector<std::size_t>> series_of(const Plan& plan, Shard shard) {
    std::vector<std::vector<std::size_t>> series;
    for (std::size_t i = shard.index - 1; i < plan.series.size(); i += shard.count) {
        if (!plan.series[i].empty()) series.push_back(plan.series[i]);
    }
    return series;
}

bool run_study(const Plan& plan, Shard shard, std::size_t jobs, const bvplab::Registry& registry, Folder& folder) {
    return Study(plan, shard, registry, folder).run(jobs);
}

}  // namespace harness
