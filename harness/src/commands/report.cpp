// The commands that read folders of results.
#include "cli/output.hpp"
#include "commands/commands.hpp"
#include "study/folder.hpp"
#include "study/request.hpp"

#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace harness {

int report_command(const Words& words) {
    const Arguments arguments(
        {"bvplab report DIR... [OPTION...]",
         "Makes one report from folders of results, such as the shards of a study, and names missing shards.",
         "bvplab report shard-1 shard-2 --out merged",
         {{"out", "DIR", "gets the report and the merged results; without it the first folder gets the report"},
          {"norms", "N1,N2,...", "for the tables: nodes, max, l2 or h1 (those of the study)", true},
          cost_flag},
         1,
         1'000'000},
        words);
    Words folders = arguments.operands();
    const std::string out = arguments.text("out", folders[0]);
    std::error_code ignored;
    const bool is_in_place = folders.size() == 1 && std::filesystem::equivalent(out, folders[0], ignored);
    const bool merges = arguments.has("out") && !is_in_place;
    Merged merged = read_folders(folders);
    if (arguments.has("norms")) merged.results.norms = norms_of(arguments);
    merged.results.cost = cost_of(arguments);
    Words names = reports::report_file_names();
    if (merges) names.insert(names.end(), {results_file, context_file});
    Folder folder(out, names);
    if (merges) {
        // What the folder held before and the merge lacks is not lost.
        const Words lines = bvplab::split(merged.record_lines, '\n');
        const std::set<std::string> kept(lines.begin(), lines.end());
        folder.sift(results_file, [&](const std::string& line) { return kept.contains(line); });
    }
    folder.publish([&] {
        std::vector<reports::File> files = make_report(merged.results);
        if (merges)
            files.insert(files.end(), {{results_file, merged.record_lines}, {context_file, merged.context_lines}});
        return files;
    });
    for (const std::string& warning : merged.results.warnings) warn("warning: " + warning);
    fmt::print("{} runs, report in {}/report.html\n", merged.results.records.size(), out);
    return exit_success;
}

int compare_command(const Words& words) {
    const Arguments arguments(
        {"bvplab compare OLD_DIR NEW_DIR",
         "Lists lost solves, larger errors, lower orders, and slow-downs beyond the measured noise.\n"
         "Exits with 1 if there are any.",
         "bvplab compare results-main results-branch",
         {},
         2,
         2},
        words);
    const reports::Results before = read_folders({arguments.operands()[0]}).results;
    const reports::Results after = read_folders({arguments.operands()[1]}).results;
    const reports::Comparison comparison = compare(before, after);
    for (const std::string& warning : after.warnings) warn("warning: " + warning);
    for (const std::string& note : comparison.notes) warn("note: " + note + ".");
    for (const std::string& finding : comparison.worse) print_table({{finding}}, 1);
    fmt::print("{} runs compared: {}\n", comparison.compared,
               comparison.worse.empty() ? "nothing got worse" : "something got worse");
    return comparison.worse.empty() ? exit_success : exit_not_solved;
}

}  // namespace harness
