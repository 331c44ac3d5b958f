// The M + 1 nodes of a file, as the values of a piecewise linear function at 0, 1 / M, ..., 1. With N = M intervals
// the mesh is the file's own, and with N = 2M each of its intervals is bisected.
#include <bvplab/plugin.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <fstream>

namespace file {
namespace {

using bvplab::InputError;

constexpr const char* separators = " \t\r,;";

void read_line(std::string_view line, const std::string& place, std::vector<double>& nodes) {
    line = line.substr(0, line.find('#'));
    for (std::size_t at = 0; (at = line.find_first_not_of(separators, at)) != std::string_view::npos;) {
        const std::string_view word = line.substr(at, line.find_first_of(separators, at) - at);
        at += word.size();
        double x = NAN;
        const char* end = word.data() + word.size();
        if (std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, x).ptr != end || !std::isfinite(x))
            throw InputError(fmt::format("{}: \"{:.40}\" is no number. A heading must start with #.", place, word));
        if (!nodes.empty() && x <= nodes.back())
            throw InputError(fmt::format("{}: the nodes must increase, but {} follows {}.", place, x, nodes.back()));
        nodes.push_back(x);
    }
}

class FileMesh final : public bvplab::MeshFamily {
public:
    explicit FileMesh(const bvplab::Options& options) : path_(options.text("path")) {
        if (path_.empty()) throw InputError("the mesh file needs the file's name, as in file:path=nodes.txt.");
        std::error_code ignored;
        std::ifstream stream;
        if (std::filesystem::is_regular_file(path_, ignored)) stream.open(path_);
        if (!stream.is_open()) throw InputError(fmt::format("cannot read the mesh file {}.", path_));
        std::string line;
        for (std::size_t number = 1; std::getline(stream, line); ++number) {
            if (number == 1 && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
            read_line(line, fmt::format("{}:{}", path_, number), given_);
        }
        if (given_.size() < 2) throw InputError(fmt::format("{} must hold two or more nodes.", path_));
    }

    [[nodiscard]] std::optional<std::string> why_not(const bvplab::Problem& problem,
                                                     std::size_t /*intervals*/) const override {
        if (runs_between(problem.left(), problem.right()) || runs_between(0, 1)) return std::nullopt;
        return fmt::format(
            "the nodes in {} run from {} to {}. They must run from {} to {}, or as fractions from 0 to 1", path_,
            given_.front(), given_.back(), problem.left(), problem.right());
    }

    [[nodiscard]] std::vector<double> nodes(const bvplab::Problem& problem, std::size_t intervals) const override {
        const bool are_fractions = !runs_between(problem.left(), problem.right());
        std::vector<double> x{problem.left()};
        for (std::size_t i = 1; i < intervals; ++i) {
            const std::size_t place = i * (given_.size() - 1);
            const double share = static_cast<double>(place % intervals) / static_cast<double>(intervals);
            const double node = std::lerp(given_[place / intervals], given_[place / intervals + 1], share);
            x.push_back(are_fractions ? std::lerp(problem.left(), problem.right(), node) : node);
        }
        x.push_back(problem.right());
        return x;
    }

private:
    [[nodiscard]] bool runs_between(double left, double right) const {
        // An end such as pi is often printed with six digits.
        const double slack = 1e-5 * (right - left);
        return std::abs(given_.front() - left) <= slack && std::abs(given_.back() - right) <= slack;
    }

    std::string path_;
    std::vector<double> given_;
};

}  // namespace
}  // namespace file

BVPLAB_PLUGIN(plugins) {
    plugins.push_back(bvplab::make_plugin<file::FileMesh>({
        .name = "file",
        .summary = "The nodes of a text file, interpolated for any other number of intervals",
        .options = {{"path", "", "increasing numbers, from end to end or from 0 to 1; # starts a comment"}},
    }));
}
