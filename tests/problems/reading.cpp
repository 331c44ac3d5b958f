#include "support/solving.hpp"

#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/samples.hpp>

#include <filesystem>
#include <fstream>

namespace {

/// y'' at x = 0.5, y = 2 and y' = 3, with a = 7, beta = 0.25 and k = 1 + x.
double second_derivative(const std::string& equation) {
    const auto bvp =
        problem("0, 1", equation, "y(0); y(1)", "[parameters]\na = 7\nβ = .25\n[definitions]\nk = \"1 + x\"");
    bvplab::Samples samples(*bvp, std::array{0.5});
    samples.z(0, 0) = 2;
    samples.z(1, 0) = 3;
    samples.evaluate();
    return samples.f(0, 0);
}

std::string refusal(const std::function<void()>& read) {
    try {
        read();
    } catch (const bvplab::InputError& error) {
        return error.what();
    }
    return "accepted";
}

TEST(Reading, EachSpellingHasItsUsualMeaning) {
    const std::vector<std::pair<std::string, double>> cases{{"y'' = -y^2", -4},
                                                            {"y'' = 2^3^2", 512},
                                                            {"y'' = y**-1", 0.5},
                                                            {"y'' = 8/2/y", 2},
                                                            {"y″ = y² − 3·x", 2.5},
                                                            {"y’’ = 2×10⁻¹", 0.2},
                                                            {"d2y/dx2 = dy/dx", 3},
                                                            {"d^2y/dx^2 = (dy/dx)^2", 9},
                                                            {"d²y/dx² = y", 2},
                                                            {"∂^2 y/∂x^2 = 1", 1},
                                                            {"d/dx(k dy/dx) = 0", -2},
                                                            {"d(k*y')/dx = 0", -2},
                                                            {"(k*y')' = 0", -2},
                                                            {"diff(y, x, 2) == a.*y.^2./4", 7},
                                                            {"y''(x) = y(x)", 2},
                                                            {"y''[x] + 2 y'[x] == y[x]", -4},
                                                            {"(d^2 y)/(dx^2 ) = (dy)/(dx).", 3},
                                                            {"y'' = e⁻²ˣ*e + ∛(4y) + ∣x∣ + log₁₀(100)", 5.5},
                                                            {"βy'' = βy + 1", 6},
                                                            {"d 2 y/dx 2 = 1", 1},
                                                            {"y'' = 2[y + {x}]", 5},
                                                            {"y'' = 2y y'", 12},
                                                            {"y'' = y(1 - y)^2", 2},
                                                            {"y'' = a(y - 1)", 7},
                                                            {"y'' = (y + 1)(x + 1)", 4.5},
                                                            {"x^2 y'' = β", 1},
                                                            {"y'' = 2πx", pi},
                                                            {"y'' = |1 - y|", 1},
                                                            {"y'' = √(2y)", 2},
                                                            {"y'' = sin^2(x) + cos²(x)", 1},
                                                            {"y'' = ln(e^y)", 2},
                                                            {"y'' = sech(x)*cosh(x) + cot(x)*tan(x)", 2},
                                                            {"y'' + y", -2},
                                                            {"y'' = if(0 < x ≤ 0.5, 1, 2)", 1},
                                                            {"𝑦'' = 𝑎\u00a0+\u200b 𝛽", 7.25},
                                                            {"(max(x, 0.2)*y')' = 0", -6},
                                                            {"(if(x < 0.7, x, 0.7)*y')' = 0", -6}};
    for (const auto& [equation, value] : cases) EXPECT_NEAR(second_derivative(equation), value, 1e-14) << equation;
}

TEST(Reading, WhatHasTwoReadingsIsRefused) {
    const std::vector<std::pair<std::string, std::string>> cases{{"y'' = 1/2y", "bracket"},
                                                                 {"y'' = e^2x", "exponent"},
                                                                 {"y'' = a(y)", "not a function"},
                                                                 {"y'' = y(x - 1)", "not a constant"},
                                                                 {"y'' = y (x - 1)", "not a constant"},
                                                                 {"y'' = dirac'(x - 0.5)", "differentiated"},
                                                                 {"y'' = (x & y)", "joins comparisons"},
                                                                 {"y'' = sin(x)   (3)", "number of an equation"},
                                                                 {"y'' = 1.5 e-3", "exponent"},
                                                                 {"y'' = 1.5e -3", "exponent"},
                                                                 {"y'' = y^2'", "prime"},
                                                                 {"y'' = \\nu*y", "LaTeX"},
                                                                 {"y'' = beta", "\"β\""},
                                                                 {"y^(2) = 1", "power"},
                                                                 {"y'' = sin x", "sin(...)"},
                                                                 {"y'' = sin^-1(x)", "inverse"},
                                                                 {"y'' = tan^{-1}(x)", "inverse"},
                                                                 {"y'' = 1 000", "operator"},
                                                                 {"y'' = 2e-x", "exponent"},
                                                                 {"y'' = ay", "a*y"},
                                                                 {"d2y/dt2 = 1", "variable"},
                                                                 {"y'' = dy/dx^2", "order"},
                                                                 {"y'' = sinn(x)", "\"sin\""},
                                                                 {"(kk*y')' = 0", "\"k\""},
                                                                 {"y'' = (if(x < 0.5, 2, 5))'", "jumps"},
                                                                 {"0*y'' + y' = 1", "coefficient of y''"},
                                                                 {"y'' = y/0", "not finite"},
                                                                 {"y'' = a'", "constant"}};
    for (const auto& entry : cases)
        EXPECT_THAT(refusal([&] { second_derivative(entry.first); }), HasSubstr(entry.second)) << entry.first;
}

TEST(Reading, AMistakeIsMarkedUnderItsPlace) {
    EXPECT_THAT(refusal([] { second_derivative("y″ = β + aa"); }),
                HasSubstr("problem:2: unknown name \"aa\". Did you mean \"a\"?"));
    EXPECT_THAT(refusal([] { second_derivative("y″ = β + aa"); }),
                testing::EndsWith("\n    y″ = β + aa\n             ^~"));
}

TEST(Reading, KeysAndTableEntriesAreMarkedToo) {
    const auto with = [](const std::string& rest) { return refusal([&] { problem("0, 1", "y' = 1", "y(0)", rest); }); };
    EXPECT_THAT(with("titel = \"a\""), testing::EndsWith("\n    titel = \"a\"\n    ^~~~~"));
    EXPECT_THAT(with("[parameters]\n2a = 1"), testing::EndsWith("\n    2a = 1\n    ^~"));
    EXPECT_THAT(with("[parameters]\na = true"), testing::EndsWith("\n    a = true\n        ^~~~"));
    EXPECT_THAT(with("[guess]\nyy = 1"), testing::EndsWith("\n    yy = 1\n    ^~"));
}

TEST(Reading, ALineBreakBeforeANameIsNoLatex) {
    const auto bvp = bvplab::parse_problem(R"toml(interval = [0, 1]
        equations = ["u'' = 2 + 0*\nu"]
        conditions = ["u(0)", "u(1) = 1"])toml");
    EXPECT_NEAR(solve(*bvp).solution(0.5), 0.25, 1e-12);
    EXPECT_THAT(refusal([] { problem("0, 1", R"(y' = \nu*y)", "y(0) = 1", "[parameters]\nnu = 2"); }),
                HasSubstr("LaTeX"));
}

TEST(Reading, TypedFilesAreAllTheRod) {
    int count = 0;
    for (const auto& file : std::filesystem::directory_iterator(SOURCE_FOLDER "/tests/problems/typed")) {
        if (file.path().extension() != ".toml") continue;
        EXPECT_NEAR(solve(*bvplab::load_problem(file.path())).solution(4), 282.5775, 6e-5) << file;
        ++count;
    }
    EXPECT_GE(count, 12);
}

TEST(Reading, MistakesAreRefusedWithFileLineAndCause) {
    int count = 0;
    for (const auto& file : std::filesystem::directory_iterator(SOURCE_FOLDER "/tests/problems/mistakes")) {
        if (file.path().extension() != ".toml") continue;
        std::string comment;
        std::getline(std::ifstream(file.path()), comment);
        const std::string message = refusal([&] { void(bvplab::load_problem(file.path())); });
        EXPECT_THAT(message, testing::ContainsRegex(file.path().filename().string() + ":[0-9]+: "));
        EXPECT_THAT(message.substr(file.path().string().size()), HasSubstr(comment.substr(comment.find(": ") + 2)));
        ++count;
    }
    EXPECT_GE(count, 10);
}

TEST(Reading, AFileFromAWordProcessor) {
    const auto bvp = bvplab::parse_problem(
        "interval\u00a0= [−1, 1.]\requations = “y’’ = µ”\rconditions = [“y(–1) = y(x = 1) = 0”]\r[parameters]\rμ = 2");
    EXPECT_NEAR(solve(*bvp).solution(0), -1, 1e-12);
}

TEST(Reading, AnAccentMayBeACharacterOfItsOwn) {
    EXPECT_NEAR(
        solve(*problem("0, 1", "y'' = 2*Pe\u0301", "y(0); (dy/dx)(0)", "[parameters]\nP\u00e9 = 3")).solution(1), 3,
        1e-12);
}

TEST(Reading, AFileCopiedFromMarkdown) {
    const auto bvp =
        bvplab::parse_problem("```toml\ninterval = [0, 1]\nequations = \"y' = 2\"\nconditions = \"y(0)\"\n```\n");
    EXPECT_NEAR(solve(*bvp).solution(1), 2, 1e-12);
}

TEST(Reading, AnotherCodePageIsNamedAsTheCause) {
    const std::string beta_in_gbk = "\xa6\xc2";
    EXPECT_THAT(refusal([&] { problem("0, 1", "y' = 1", "y(0)", "[parameters]\n" + beta_in_gbk + " = 1"); }),
                HasSubstr("save it as UTF-8"));
}

TEST(Reading, CoupledHighestDerivativesArePivoted) {
    const auto rotation = problem("0, 3", "cos(x)*u' - sin(x)*v' = 1; sin(x)*u' + cos(x)*v' = 0", "u(0) = 0; v(0) = 1",
                                  "[exact]\nu = \"sin(x)\"\nv = \"cos(x)\"");
    EXPECT_TRUE(meets_tolerance(*rotation, {.tolerance = 1e-12}));
}

TEST(Reading, AWrongClosedFormIsFoundBySubstitution) {
    const auto check = [](const std::string& y) {
        return notes_of(*problem("0, 1", "y'' = y", "y(0) = 0; y(1) = 1", "[exact]\ny = \"" + y + "\""))
            ->check_exact()
            .value_or("right");
    };
    EXPECT_EQ(check("sinh(x)/sinh(1)"), "right");
    EXPECT_THAT(check("sin(x)/sin(1)"), HasSubstr("equation"));
    EXPECT_THAT(check("sinh(x)/1.1752"), HasSubstr("condition"));
}

TEST(Reading, LimitsAreRefusedByName) {
    std::string doubling = "[definitions]\nd0 = \"sin(x*y)\"\n";
    for (int i = 1; i < 1000; ++i) doubling += fmt::format("d{0} = \"sin(d{1}*x) + cos(d{1}*y)\"\n", i, i - 1);
    std::string many = "y' = 1";
    for (int i = 0; i < 1000; ++i) many += fmt::format("; y{}' = 1", i);
    std::string dotted;
    for (int i = 0; i < 60000; ++i) dotted += "a.";
    const auto expect_limit = [](const std::string& equations, const std::string& rest) {
        EXPECT_THAT(refusal([&] { problem("0, 1", equations, "y(0)", rest); }),
                    testing::AnyOf(HasSubstr("limit"), HasSubstr("parts")));
    };
    expect_limit("y' = " + std::string(100000, '(') + "1", "");
    expect_limit("y' = " + std::string(100000, '-') + "1", "");
    expect_limit("y" + std::string(17, '\''), "");
    expect_limit("d999" + std::string(16, '\''), doubling);
    expect_limit(many, "");
    expect_limit("y' = " + std::string(201, 'a'), "");
    expect_limit("y' = 1", dotted + "b = 1");
}

TEST(Reading, LongInputsBelowTheLimits) {
    std::string chain = "[parameters]\n";
    std::string sum = "y' = 0";
    for (int i = 0; i < 20000; ++i) {
        chain += fmt::format("p{} = \"p{} + 1\"\n", i, i + 1);
        sum += " + p0*x";
    }
    EXPECT_NEAR(solve(*problem("0, 1", sum, "y(0)", chain + "p20000 = 0")).solution(1), 2e8, 1e-3);
}

}  // namespace
