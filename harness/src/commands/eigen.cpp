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
                            {"values-only", nullptr, "compute and print no eigenfunctions, which is much faster"},
                            {"over", "NAME=FROM:TO", "at 21 values of a parameter across a range, or NAME=V1,V2,..."}}),
        1,
        1};
}

class EigenReply final : public Reply {
public:
    EigenReply(Question asked, std::shared_ptr<const bvplab::Problem> problem, std::size_t count)
        : Reply(std::move(asked)), problem_(std::move(problem)), points_(requested_points(arguments(), *problem_)) {
        SolveSettings settings(question(), *problem_);
        if (settings.options.nonlinear == "none") settings.options.nonlinear.clear();
        unused_solver_ = settings.options.nonlinear;
        auto [spectrum, seconds] = timed(arguments(), [&] { return eigenvalues(*problem_, count, settings.options); });
        answer_ = {problem_.get(), std::move(spectrum), seconds, settings.options.mesh};
    }

    [[nodiscard]] const bvplab::Outcome& outcome() const override { return answer_.spectrum; }
    [[nodiscard]] std::string json() const override { return json_of(at_points("json")); }
    [[nodiscard]] std::vector<Found> found() const override { return answer_.eigenfunctions(); }
    [[nodiscard]] std::vector<reports::Chart> charts() const override { return charts_of(answer_, source().name()); }

    void print(const std::string& format) override {
        if (!unused_solver_.empty())
            warn("note: eigenvalues take no nonlinear solver, so " + unused_solver_ + " was not used.");
        warn_of(outcome(), source());
        if (format == "json") fmt::print("{}\n", json());
        if (!outcome().solved()) return;
        if (format == "csv") print_as_csv(at_points(format));
        if (format == "table") print_summary(at_points(format), source());
    }

private:
    [[nodiscard]] SpectrumAnswer at_points(const std::string& format) const {
        SpectrumAnswer answer = answer_;
        if (answer.function_count() > 0)
            answer.x = output_points(points_, *problem_, answer.spectrum.eigenfunctions[0], format, 0);
        return answer;
    }

    std::shared_ptr<const bvplab::Problem> problem_;
    std::vector<double> points_;
    std::string unused_solver_;
    SpectrumAnswer answer_{};
};

std::unique_ptr<Reply> reply_to_eigen(Question question) {
    const Arguments& arguments = question.arguments;
    const std::size_t count = arguments.count("count", 1000).value_or(6);
    if (arguments.has("values-only") && (arguments.has("at") || (arguments.has("plot") && !arguments.has("over"))))
        throw bvplab::InputError("--values-only leaves no eigenfunctions for --at or --plot.");
    const bvplab::ReadOptions reading{settings_of(arguments)};
    std::optional<Over> over;
    if (arguments.has("over")) over.emplace(arguments, *question.source, reading);
    auto problem = question.source->shared(over ? over->reading_at(over->values[0]) : reading);
    if (problem->shape().eigenvalue_power == 0) {
        throw bvplab::InputError(
            fmt::format("{0} names no eigenvalue. Use: bvplab solve {0}", arguments.operands()[0]));
    }
    if (over) return reply_with_spectra(std::move(question), *over, *problem, count);
    return std::make_unique<EigenReply>(std::move(question), std::move(problem), count);
}

}  // namespace

const Inquiry& eigen_inquiry() {
    static const Inquiry inquiry{eigen_usage(), reply_to_eigen};
    return inquiry;
}

}  // namespace harness
