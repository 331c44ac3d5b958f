#include "commands/solving.hpp"

#include "cli/plugins.hpp"
#include "cli/start_file.hpp"
#include "measure/curves.hpp"

#include <bvplab/internal/posed.hpp>
#include <bvplab/outcome.hpp>
#include <reports/duration.hpp>

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

namespace harness {
namespace {

std::string states_at(const bvplab::Problem& problem, const bvplab::Solution& iterate, double x) {
    std::vector<double> z(problem.state_count());
    iterate.states({&x, 1}, z);
    std::string text;
    for (std::size_t state = 0; state < std::min<std::size_t>(z.size(), 3); ++state) {
        text += fmt::format("  {}({:g}) = {:.8g}", problem.quantity_name(state), x, z[state]);
    }
    return text;
}

/// An iteration shows both ends, which for shooting is the shot and where it lands, and a small mesh in full.
void trace(const bvplab::Problem& problem, const bvplab::Progress& progress, bool shows_nodes) {
    if (progress.iterate == nullptr) return fmt::print(stderr, "{}\n", progress.note);
    const bvplab::Solution& iterate = *progress.iterate;
    std::string line = fmt::format("  iteration {}:", progress.iteration);
    if (!std::isnan(progress.change)) line += fmt::format(" change {:.1e}", progress.change);
    if (progress.damping < 1) line += fmt::format(" (damped by {:.2g})", progress.damping);
    line += states_at(problem, iterate, problem.left()) + states_at(problem, iterate, problem.right());
    for (std::size_t i = 0; i < iterate.unknowns().size(); ++i) {
        line += fmt::format("  {} = {:.8g}", problem.shape().unknowns[i].name, iterate.unknowns()[i]);
    }
    if (shows_nodes) {
        line += "\n    " + problem.quantity_name(0) + " at the nodes:";
        for (const double x : iterate.mesh().nodes()) line += fmt::format(" {:.8g}", iterate(x));
    }
    fmt::print(stderr, "{}\n", line);
}

/// By more than a share of the size of the finite ends.
bool is_beyond(double x, std::array<double, 2> ends, double share) {
    const auto [first, last] = bvplab::finite_part(ends);
    const double slack = std::max(share, 8e-16) * std::max(std::abs(first), std::abs(last));
    return x < ends[0] - slack || x > ends[1] + slack;
}

std::vector<double> table_points(const bvplab::Mesh& mesh) {
    const std::size_t stride = mesh.intervals() <= 50 ? 1 : (mesh.intervals() + 19) / 20;
    std::vector<double> x;
    for (std::size_t node = 0; node < mesh.intervals(); node += stride) x.push_back(mesh[node]);
    x.push_back(mesh.nodes().back());
    return x;
}

}  // namespace

std::vector<Flag> with_solving_flags(std::vector<Flag> own) {
    own.insert(own.end(),
               {
                   {"set", "NAME=VALUE", "override a parameter; may be repeated", true},
                   {"tol", "T", "the largest true error, relative to each quantity's size (1e-6)"},
                   {"intervals", "N", "solve on N intervals, and do not adapt"},
                   {"mesh", "M", "with --intervals: a mesh family, such as shishkin or graded:power=3 (uniform)"},
                   {"max-intervals", "N", "where adaptation gives up"},
                   {"at", "X1,X2,...", "the points of the output (the mesh)", true},
                   {"discretization", "D", "such as fd, shooting:integrator=rk4 or collocation:stages=4"},
                   {"nonlinear", "N", "such as newton, broyden, kinsol, substitution, secant or bracket"},
                   {"linear", "L", "such as abd, thomas, sparse-lu or gauss-seidel:omega=1.5"},
                   {"threads", "N", "how many threads a large system may use (1)"},
                   plugins_flag,
                   {"format", "F", "table, csv or json (table)"},
                   {"plot", "FILE.svg", "draw the result"},
                   {"trace", nullptr, "show each mesh, iteration and shot on standard error"},
                   {"repeat", "R", "solve R times from the start, and report the median time"},
               });
    return own;
}

void warn_of(const bvplab::Outcome& outcome, const ProblemSource& source) {
    if (!outcome.message.empty())
        warn((outcome.solved() ? "note: " : source.name() + " is not solved: ") + outcome.message + ".");
}

SolveSettings::SolveSettings(const Question& question, const bvplab::Problem& problem) {
    const Arguments& arguments = question.arguments;
    if (arguments.has("start")) start = read_start(arguments.text("start"), problem);
    if (arguments.has("tol") && arguments.has("intervals")) {
        throw bvplab::InputError(
            "give --tol or --intervals, not both: the one adapts the mesh, and the other fixes it.");
    }
    if (arguments.has("plot")) require_writable(arguments.text("plot"));
    const std::filesystem::path extension = std::filesystem::path(arguments.text("plot")).extension();
    if (!extension.empty() && extension != ".svg" && extension != ".SVG")
        throw bvplab::InputError("--plot writes an SVG image; name a file such as plot.svg.");
    options.start = start.empty() ? question.start : &start;
    options.poll = question.poll;
    options.values_only = arguments.has("values-only");
    options.tolerance = arguments.positive("tol").value_or(options.tolerance);
    options.intervals = arguments.count("intervals", 10'000'000).value_or(0);
    options.max_intervals = arguments.count("max-intervals", 10'000'000).value_or(0);
    options.threads = arguments.count("threads", 1024).value_or(1);
    options.discretization = arguments.text("discretization");
    options.nonlinear = arguments.text("nonlinear");
    options.linear = arguments.text("linear");
    options.mesh = arguments.text("mesh");
    options.registry = question.registry.get();
    if (arguments.has("trace")) {
        options.observer = [&problem, shows_nodes = options.intervals > 0 &&
                                                    options.intervals <= 12](const bvplab::Progress& progress) {
            const bool is_on_interval =
                progress.iterate == nullptr || (progress.iterate->mesh()[0] == problem.left() &&
                                                progress.iterate->mesh().nodes().back() == problem.right());
            if (is_on_interval) trace(problem, progress, shows_nodes);
        };
    }
}

std::vector<double> requested_points(const Arguments& arguments, const bvplab::Problem& problem, bool may_move) {
    std::vector<double> points;
    for (const std::string& text : arguments.list("at")) {
        try {
            points.push_back(bvplab::point_value(text));
        } catch (const bvplab::InputError&) {
            throw bvplab::InputError(fmt::format("--at takes numbers separated by commas, and \"{}\" is none.", text));
        }
        const double x = points.back();
        const bool is_outside = std::isinf(x) ? x != problem.left() && x != problem.right()
                                              : !may_move && !has_unknown_points(problem) &&
                                                    is_beyond(x, {problem.left(), problem.right()}, 0);
        if (is_outside) {
            throw bvplab::InputError(fmt::format("--at: the point {} lies outside the interval from {} to {}.", text,
                                                 problem.left(), problem.right()));
        }
    }
    return points;
}

std::vector<double> output_points(std::vector<double> requested, const bvplab::Problem& problem,
                                  const bvplab::Solution& solution, const std::string& format, double tolerance,
                                  bool warns) {
    const bvplab::Mesh& mesh = solution.mesh();
    if (requested.empty())
        return format == "table" ? table_points(mesh) : std::vector(mesh.nodes().begin(), mesh.nodes().end());
    const std::array ends = ends_of(problem, solution);
    const std::size_t count = requested.size();
    std::erase_if(requested, [&](double x) { return is_beyond(x, ends, tolerance); });
    if (warns && requested.size() < count)
        warn(
            fmt::format("warning: --at: {} of the points lie outside the interval found, from {:.10g} to {:.10g}, and "
                        "are left out.",
                        count - requested.size(), ends[0], ends[1]));
    return requested;
}

std::string points_json(std::span<const double> x) {
    std::string text;
    for (const double point : x)
        text += (text.empty() ? "" : ",") + (!std::isinf(point) ? json_line(point) : point > 0 ? "1e999" : "-1e999");
    return "[" + text + "]";
}

const char* status_word(const bvplab::Outcome& outcome) {
    return outcome.solved() ? "solved" : outcome.status == bvplab::Status::not_applicable ? "not-applicable" : "failed";
}

std::string time_text(double seconds, const bvplab::Checking& checking) {
    constexpr double worth_a_word = 0.1;
    const double share = std::min(1.0, checking.seconds / seconds);
    return reports::duration_text(seconds) +
           (share > worth_a_word ? fmt::format(" ({:.0f} % of it checking)", 100 * share) : "");
}

std::vector<Words> heading_rows(const ProblemSource& source, const bvplab::Problem& problem,
                                const bvplab::MethodNames& method, const std::string& mesh) {
    const bvplab::ProblemNotes* notes = bvplab::notes_of(problem);
    const std::string title = notes != nullptr ? notes->heading.title : source.plugin()->info.summary;
    std::string methods = method.discretization + (method.description.empty() ? "" : " (" + method.description + ")");
    for (const std::string& solver : {method.nonlinear, method.linear}) methods += solver.empty() ? "" : ", " + solver;
    std::vector<Words> rows{{"problem", source.name() + (title.empty() ? "" : ": " + title)}, {"method", methods}};
    if (!mesh.empty()) rows.push_back({"mesh", mesh});
    return rows;
}

Json method_json(const bvplab::MethodNames& method, const std::string& mesh) {
    const auto or_null = [](const std::string& name) { return name.empty() ? Json() : Json(name); };
    Json names{{"discretization", or_null(method.discretization)},
               {"nonlinear", or_null(method.nonlinear)},
               {"linear", or_null(method.linear)}};
    if (!mesh.empty()) names["mesh_family"] = mesh;
    return names;
}

}  // namespace harness
