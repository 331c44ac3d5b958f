#include "expression/builtins.hpp"
#include "expression/syntax.hpp"
#include "graph/program.hpp"
#include "support/solving.hpp"

#include <bvplab/samples.hpp>

#include <hwy/targets.h>
#include <rapidcheck.h>

namespace {

/// Smooth and bounded wherever x, y and y' lie between 0 and 1. Call it inside a property.
std::string random_expression(int depth) {  // NOLINT(misc-no-recursion)
    if (depth == 0 || *rc::gen::inRange(0, 6) == 5)
        return *rc::gen::element<std::string>("x", "y", "y'", "2", "0.5", "pi");
    const auto form =
        *rc::gen::element<std::string>("{} + {}", "{} - {}", "{}*{}", "({})*({})", "({})/(2 + cos({}))", "-{} - ({})",
                                       "sin({})^2*{}", "(2 + sin({}))^cos({})", "atan({} - {})", "tanh({})*({})");
    const std::string first = random_expression(depth - 1);
    return fmt::format(fmt::runtime(form), first, random_expression(depth - 1));
}

template <class Property>
void holds(const Property& property) {
    rc::detail::TestParams seeded;
    seeded.seed = 2024;
    seeded.maxSuccess = 150;

    const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), seeded);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

/// f, and its derivative by y.
std::pair<double, double> evaluate(const std::string& f, double y) {
    const auto bvp = problem("0, 1", "y'' = " + f, "y(0); y(1)");
    bvplab::Samples samples(*bvp, std::array{0.3, 0.3});
    samples.z(0, 0) = samples.z(0, 1) = y;
    samples.z(1, 0) = samples.z(1, 1) = 0.8;
    samples.evaluate_with_jacobian();
    const auto& entries = bvp->shape().jacobian;
    return {samples.f(0, 0), !entries.empty() && entries[0].quantity == 0 ? samples.jacobian(0, 0) : 0};
}

bool derivative_agrees(const std::string& f, double y) {
    const double difference = (evaluate(f, y + 1e-6).first - evaluate(f, y - 1e-6).first) / 2e-6;
    return std::abs(evaluate(f, y).second - difference) < 1e-6 * (1 + std::abs(difference));
}

TEST(Expressions, PrintingAndParsingRoundTrip) {
    holds([] {
        const auto printed = [](const std::string& text) {
            return to_text(parse_expression(text, {"x", {}, {"y"}}, bvplab::Context::expression));
        };
        const std::string text = random_expression(4);
        RC_ASSERT(printed(printed(text)) == printed(text));
        RC_ASSERT(evaluate(printed(text), 0.4) == evaluate(text, 0.4));
    });
}

TEST(Expressions, DerivativesAgreeWithDifferences) {
    holds([] { RC_ASSERT(derivative_agrees(random_expression(4), 0.4)); });
}

TEST(Expressions, EveryBuiltinHasItsDerivative) {
    for (const std::string& name : bvplab::builtin_names()) {
        if (name == "if" || bvplab::find_builtin(name)->build == nullptr) continue;
        const std::string call = name + (bvplab::find_builtin(name)->least_arguments == 2 ? "(1.5, y)" : "(y)");
        EXPECT_TRUE(derivative_agrees(call, std::isfinite(evaluate(call, 0.4).first) ? 0.4 : 1.7)) << call;
    }
}

TEST(Expressions, VectorFunctionsMatchTheLibraryAlsoOutOfRange) {
    using bvplab::Op;
    std::vector<double> x{0, 1e-310, 1e-20, 1e4, 1e10, 1e300, 705, 710, 750, HUGE_VAL, NAN};
    for (int i = 1; i < 200; ++i) x.push_back(i * i * 1e-3);
    for (std::size_t i = x.size(); i-- > 0;) x.push_back(-x[i]);
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        for (const Op op : {Op::exp, Op::log, Op::sin, Op::cos, Op::tan, Op::sinh, Op::cosh, Op::tanh, Op::sqrt}) {
            bvplab::Graph graph;
            const bvplab::Program program(graph, std::array{bvplab::Graph::variable},
                                          std::array{graph.apply(op, bvplab::Graph::variable)});
            std::vector<double> y(x.size());
            bvplab::BatchRunner().run(program, x.size(), std::array<const double*, 1>{x.data()}.data(), 0,
                                      std::array{y.data()}.data());
            for (std::size_t i = 0; i < x.size(); ++i) {
                const double expected = compute(op, x[i], 0, 0);
                EXPECT_TRUE(std::isnan(expected)
                                ? std::isnan(y[i])
                                : y[i] == expected || std::abs(y[i] - expected) <= 2e-15 * std::abs(expected) + 1e-300)
                    << hwy::TargetName(target) << ", operation " << static_cast<int>(op) << " of " << x[i] << " gives "
                    << y[i];
            }
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(Expressions, AValueDoesNotDependOnTheOtherPoints) {
    for (const std::string f : {"sin(y)", "cos(atan(y)*y)", "exp(y)", "log(y)", "tanh(y)", "sinh(y)", "tan(y)"}) {
        const auto bvp = problem("0, 1", "y'' = " + f, "y(0); y(1)");
        bvplab::Samples samples(*bvp, std::array{0.3, 0.3});
        const auto beside = [&](double y, double neighbour) {
            samples.z(0, 0) = y;
            samples.z(0, 1) = neighbour;
            samples.evaluate();
            return samples.f(0, 0);
        };
        for (int i = 1; i < 100; ++i)
            ASSERT_EQ(beside(i / 70.0, 1), beside(i / 70.0, 1e305)) << f << " at " << i / 70.0;
    }
}

}  // namespace
