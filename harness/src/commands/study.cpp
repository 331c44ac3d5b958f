#include "study/study.hpp"
#include "cli/plugins.hpp"
#include "commands/commands.hpp"

#include <bvplab/internal/document.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sched.h>
#include <csignal>

namespace harness {
namespace {

Usage study_usage() {
    return {"bvplab study [STUDY.toml] [OPTION...]",
            "Runs combinations of methods on problems, and writes results.jsonl, report.html and report.md.\n"
            "Without choices it runs all plugins on the course problems. The same command resumes a study.",
            "bvplab study --problems rod,bar --discretization fd,collocation --intervals 8,16,32 --out results",
            {{"out", "DIR", "the folder for the results (results)"},
             {"problems", "P1,P2,...", "catalogue names, tags, files or folders, or all", true},
             {"tags", "T1,T2,...", "the catalogue's problems with these tags", true},
             {"set", "NAME=V1,V2,...", "values of a parameter; may be repeated", true},
             {"manufactured", "NAME=EXPR",
              "add the source terms that make this a function's solution; once per function", true},
             {"discretization", "D1,D2,...", "only these, not all variants of all plugins", true},
             {"nonlinear", "N1,N2,...", "only these nonlinear solvers", true},
             {"linear", "L1,L2,...", "only these linear solvers", true},
             {"mesh", "M1,M2,...", "mesh families for the fixed meshes, such as shishkin (uniform)", true},
             {"reference", "R", "double-mesh measures each run against itself on the bisected mesh (best)"},
             {"norms", "N1,N2,...", "for the tables: nodes, max, l2 or h1 (all)", true},
             cost_flag,
             {"intervals", "N1,N2,...", "fixed meshes (5,10,20,40,80, unless --tol is given)", true},
             {"tol", "T1,T2,...", "tolerances of adaptive runs (1e-2 to 1e-10, unless --intervals is given)", true},
             plugins_flag,
             {"jobs", "J", "worker processes (one per core)"},
             {"timeout", "SECONDS", "for one run (30)"},
             {"memory", "MIB", "for one worker (4096)"},
             {"shard", "K/N", "do part K of N; auto/N takes K from Slurm or mpirun"},
             {"require-orders", nullptr, "exit with 1 if an observed order is below the declared one"},
             {"dry-run", nullptr, "show the plan and its size, and do nothing"}},
            0,
            1};
}

std::size_t usable_cores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<std::size_t>(CPU_COUNT(&cores)) : 1;
}

void show_plan(const Plan& plan, Shard shard) {
    std::array<Words, 7> lists;
    const auto add = [&](std::size_t list, const std::string& item) {
        if (!item.empty() && item != "none" && std::ranges::count(lists.at(list), item) == 0)
            lists.at(list).push_back(item);
    };
    std::size_t runs = 0;
    for (const std::vector<std::size_t>& series : series_of(plan, shard)) runs += series.size();
    for (const Subject& subject : plan.subjects) {
        lists[0].push_back(subject.source->name() +
                           (subject.names.contains("parameters") ? json_line(subject.names["parameters"]) : ""));
    }
    for (const PlannedRun& run : plan.runs) {
        add(1, run.discretization);
        add(2, run.nonlinear);
        add(3, run.linear);
        add(6, run.mesh);
        add(run.intervals > 0 ? 4 : 5,
            run.intervals > 0 ? std::to_string(run.intervals) : fmt::format("{:g}", run.tolerance));
    }
    std::vector<Words> rows;
    for (const char* name :
         {"problems", "discretizations", "nonlinear", "linear", "intervals", "tolerances", "meshes"}) {
        const Words& items = lists.at(rows.size());
        if (rows.size() + 1 == lists.size() && items.empty()) break;
        rows.push_back({name, std::to_string(items.size()), fmt::format("{}", fmt::join(items, " "))});
    }
    print_table(rows, 3);
    fmt::print("{} runs{}\n", runs,
               shard.count > 1
                   ? fmt::format(" in shard {}/{}, of {} in all", shard.index, shard.count, plan.runs.size())
                   : "");
}

void name_tables(const std::vector<reports::File>& files, const std::string& folder) {
    constexpr std::size_t most_named = 4;
    Words tables;
    for (const reports::File& file : files) {
        if (file.path.starts_with("tables/") && file.path.ends_with(".tex")) tables.push_back(file.path);
    }
    if (tables.size() > most_named) return fmt::print("{} tables in {}/tables\n", tables.size(), folder);
    for (const std::string& table : tables) fmt::print("table in {}/{}, and as .md and .csv\n", folder, table);
}

}  // namespace

int study_command(const Words& words) {
    const Arguments arguments(study_usage(), words);
    const Words& files = arguments.operands();
    Request request = files.empty() ? Request() : parse_study(bvplab::read_input_file(files[0]), files[0]);
    apply_flags(arguments, request);
    const reports::Cost cost = cost_of(arguments);
    const Shard shard = parse_shard(arguments.text("shard", "1/1"));
    const std::size_t jobs =
        arguments.count("jobs", 1024).value_or(arguments.text("shard") == "auto" ? 1 : usable_cores());
    const bvplab::Registry registry = load_registry(request.plugins);
    const Plan plan = make_plan(request, registry);
    if (request.require_orders && std::ranges::none_of(plan.series, [&](const auto& series) {
            return series.size() > 1 && plan.runs[series[1]].intervals > 0;
        })) {
        throw bvplab::InputError("requiring orders takes two or more fixed meshes: give --intervals.");
    }
    if (arguments.has("dry-run")) {
        show_plan(plan, shard);
        return exit_success;
    }

    std::signal(SIGXFSZ, SIG_IGN);
    Words names = reports::report_file_names();
    names.insert(names.end(), {results_file, context_file});
    Folder folder(arguments.text("out", "results"), names);
    if (!folder.reserve(shard.index, shard.count == 1 ? 0 : 1)) {
        throw bvplab::InputError(fmt::format(
            "another study is writing the same runs to {}. Wait for it, or choose another folder.", folder.path()));
    }
    if (!run_study(plan, shard, jobs, registry, folder)) {
        warn("interrupted. The results so far are safe, and the same command resumes.");
        return exit_interrupted;
    }
    reports::Results results;
    std::vector<reports::File> written;
    folder.publish([&] {
        results = read_folders({folder.path()}).results;
        results.cost = cost;
        return written = make_report(results);
    });
    std::map<std::string, std::size_t> statuses;
    for (const reports::Record& record : results.records) ++statuses[record.status];
    for (const auto& [status, count] : statuses) fmt::print("{} {}, ", count, status);
    fmt::print("report in {}/report.html\n", folder.path());
    name_tables(written, folder.path());

    if (!request.require_orders) return exit_success;
    Words shortfalls = order_shortfalls(results);
    if (!registry.warnings().empty()) shortfalls.emplace_back("a plugin could not be loaded");
    if (shard.count == 1 && !statuses.contains("solved")) shortfalls.emplace_back("no run is solved");
    for (const std::string& shortfall : shortfalls) warn("a required order is not met: " + shortfall + ".");
    return shortfalls.empty() ? exit_success : exit_not_solved;
}

}  // namespace harness
