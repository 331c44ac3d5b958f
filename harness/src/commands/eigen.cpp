#include "commands/commands.hpp"
#include "commands/eigen_over.hpp"
#include "commands/solving.hpp"
#include "commands/spectrum_answer.hpp"

#include <fmt/format.h>

namespace harness {
namespace {

Usage eigen_usage() {
    return {
        "bvplab eigen PROBLEM [OPTION...]",
        "Finds the lowest eigenvalues of an eigenproblem, and their eigenfunctions. It needs no guess, and uses no\n"
        "nonlinear solver. An eigenvalue's size is its own, or the spacing of the lowest if that is larger.",
        "bvplab eigen standing-wave --count 4 --tol 1e-10 --plot modes.svg",
        with_solving_flags({{"count", "K", "how many eigenvalues (6)"},
                            {"over", "NAME=FROM:TO", "at 21 values of a parameter across a range, or NAME=V1,V2,..."}}),
        1,
        1};
}

}  // namespace

int eigen_command(const Words& words) {
    const Arguments arguments(eigen_usage(), words);
    const std::string format = arguments.choice("format", {"table", "csv", "json"});
    const std::size_t count = arguments.count("count", 1000).value_or(6);
    const bvplab::Registry registry = load_registry(arguments.all("plugins"));
    const ProblemSource source(arguments.operands()[0], registry);
    const bvplab::ReadOptions reading{settings_of(arguments)};
    const auto over =
        arguments.has("over") ? std::optional<Over>(std::in_place, arguments, source, reading) : std::nullopt;
    const auto problem = source.make(over ? over->reading_at(over->values[0]) : reading);
    if (problem->shape().eigenvalue_power == 0) {
        throw bvplab::InputError(
            fmt::format("{0} names no eigenvalue. Use: bvplab solve {0}", arguments.operands()[0]));
    }
    const std::vector<double> points = requested_points(arguments, *problem, over && over->moves_ends);
    bvplab::SolveOptions options = solve_options(arguments, *problem, registry);
    if (options.nonlinear == "none") options.nonlinear.clear();
    if (over) return eigen_over(arguments, source, *over, count, options);

    auto [spectrum, seconds] = timed(arguments, [&] { return eigenvalues(*problem, count, options); });
    SpectrumAnswer answer{problem.get(), std::move(spectrum), seconds, options.mesh};
    if (!options.nonlinear.empty())
        warn("note: eigenvalues take no nonlinear solver, so " + options.nonlinear + " was not used.");
    if (!answer.spectrum.message.empty())
        warn((answer.spectrum.solved() ? "note: " : source.name() + " is not solved: ") + answer.spectrum.message +
             ".");
    if (!answer.spectrum.solved()) {
        if (format == "json") fmt::print("{}\n", json_of(answer));
        return exit_not_solved;
    }
    if (answer.count() > 0) answer.x = output_points(points, *problem, answer.spectrum.eigenfunctions[0], format, 0);
    if (format == "json") fmt::print("{}\n", json_of(answer));
    if (format == "csv") print_as_csv(answer);
    if (format == "table") print_summary(answer, source);
    if (arguments.has("plot") && answer.count() > 0) plot(answer, source.name(), arguments.text("plot"));
    return exit_success;
}

}  // namespace harness
