#include "study/folder.hpp"

#include <bvplab/outcome.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <filesystem>
#include <set>
#include <sstream>
#include <unordered_map>

namespace harness {
namespace {

using bvplab::InputError;

/// A line that stops in the middle is what a killed study leaves. Any other fault is an error.
void for_each_line(const std::string& file, reports::Results& results,
                   const std::function<void(const std::string&)>& action) {
    std::istringstream lines(contents_of(file));
    std::string line;
    for (std::size_t number = 1; std::getline(lines, line); ++number) {
        if (number == 1 && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
        if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
        try {
            action(line);
        } catch (const reports::FormatError& error) {
            const bool is_cut = (lines.eof() || line.starts_with(R"({"format":)")) && line.starts_with('{') &&
                                !nlohmann::json::accept(line);
            if (!is_cut) throw InputError(fmt::format("{}:{}: {}.", file, number, error.what()));
            results.warnings.push_back(fmt::format("Line {} of {} is cut short, and is left out.", number,
                                                   std::filesystem::path(file).filename().string()));
        }
    }
}

void check_problem_versions(reports::Results& results) {
    std::map<std::string, std::set<std::string>> versions;
    for (const reports::Record& record : results.records) {
        if (!record.problem_hash.empty()) versions[record.problem].insert(record.problem_hash);
    }
    for (const auto& [problem, hashes] : versions) {
        if (hashes.size() == 1) continue;
        results.warnings.push_back(fmt::format(
            "The runs on {} come from {} versions of its file, and may not be comparable.", problem, hashes.size()));
    }
}

void check_shards(reports::Results& results) {
    std::map<std::pair<std::string, std::size_t>, std::map<std::size_t, bool>> studies;
    for (const reports::ShardNote& shard : results.shards) {
        studies[{shard.plan, shard.count}][shard.index] = shard.is_finished;
        if (results.title.empty()) results.title = shard.title;
        results.norms = shard.norms;
    }
    for (const auto& [study, finished] : studies) {
        const std::size_t count = study.second;
        std::vector<std::string> missing;
        std::vector<std::string> unfinished;
        for (std::size_t index = 1; index <= count; ++index) {
            if (!finished.contains(index) || !finished.at(index))
                (finished.contains(index) ? unfinished : missing).push_back(fmt::format("{}/{}", index, count));
        }
        if (!missing.empty())
            results.warnings.push_back(fmt::format("These shards are missing: {}.", fmt::join(missing, ", ")));
        if (!unfinished.empty()) {
            results.warnings.push_back(
                count == 1 ? "The study has not finished."
                           : fmt::format("These shards have not finished: {}.", fmt::join(unfinished, ", ")));
        }
    }
}

}  // namespace

Merged read_folders(const std::vector<std::string>& folders) {
    Merged merged;
    reports::Results& results = merged.results;
    std::unordered_map<std::string, std::size_t> places;
    std::vector<std::string> lines;
    for (const std::string& folder : folders) {
        const std::string file = folder + "/" + results_file;
        std::error_code ignored;
        if (!std::filesystem::is_regular_file(file, ignored))
            throw InputError(fmt::format("{} is not a folder of results: there is no {}.", folder, file));
        for_each_line(file, results, [&](const std::string& line) {
            reports::Record record = reports::parse_record(line);
            const std::size_t place = places.emplace(record.identity(), lines.size()).first->second;
            lines.resize(places.size());
            results.records.resize(places.size());
            lines[place] = line;
            results.records[place] = std::move(record);
        });
        // Of the studies that have written to one folder, only the last must be complete.
        const auto earlier = std::ssize(results.shards);
        for_each_line(folder + "/" + context_file, results, [&](const std::string& line) {
            reports::parse_context(line, results);
            merged.context_lines += line + "\n";
        });
        if (results.shards.empty()) continue;
        const reports::ShardNote last = results.shards.back();
        const auto is_older = [&](const reports::ShardNote& shard) {
            return shard.plan != last.plan || shard.count != last.count;
        };
        results.shards.erase(std::remove_if(results.shards.begin() + earlier, results.shards.end(), is_older),
                             results.shards.end());
    }
    for (const std::string& line : lines) merged.record_lines += line + "\n";
    check_shards(results);
    check_problem_versions(results);
    return merged;
}

}  // namespace harness
