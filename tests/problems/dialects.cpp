// Equations as other systems spell them.
#include "support/known_answers.hpp"

#include <filesystem>

namespace {

TEST(Dialects, EachSpellingIsTheSameProblem) {
    const std::vector<std::pair<std::string, std::string>> spellings{
        {"diff(y(x), x$2) = y(x)", "y(0) = 0; D(y)(1) = coth(1)"},
        {"(D@@2)(y)(x) = piecewise(x < 2, y(x), 0)", "(D@@2)(y)(0) = 0; eval(diff(y(x), x), x = 1) = coth(1)"},
        {"diff(diff(y(x), x), x) = y(x)", "y(0) = 0; int(y(x), x = 0..1) = tanh(1/2)"},
        {"D[y[x], {x, 2}] == y[x] UnitStep[x + 1]", "y[0] == 0; Derivative[1][y][1] == Coth[1]"},
        {"y''[x] == Piecewise[{{1.*^0 y[x], x < 2}}, 0]", "y[0] == 0; (D[y[x], x] /. x -> 1) == Coth[Sin[Pi/2]]"},
        {"Eq(Derivative(y(x), (x, 2)), y(x)**1)", "Eq(y(0), 0); Subs(Derivative(y(x), x), x, 1) = coth(1)"},
        {"y(x).diff(x, 2) = Piecewise((y, x < 2), (0, True))", "y(0); y(x).subs(x, 1) = sp.exp(0)"},
        {"diff(y, x, 2) == y.*(x >= 0 && x <= 1)", "y(0) == 0; Dy(1) == coth(1)"},
        {"D2y = y*(x < 0.5) + y*(x >= 0.5)", "y(0) = 0; subs(diff(y, x), x, 1) == coth(1)"}};
    for (const auto& [equation, conditions] : spellings)
        EXPECT_NEAR(solve(*problem("0, 1", equation, conditions)).solution(0.5), 0.5 / std::cosh(0.5), 1e-6)
            << equation;
}

TEST(Dialects, PastedFilesMeetTheirReferences) {
    for (const auto& file : std::filesystem::directory_iterator(SOURCE_FOLDER "/tests/problems/pasted"))
        expect_known_answers(*bvplab::load_problem(file.path()), {.tolerance = 1e-8});
}

}  // namespace
