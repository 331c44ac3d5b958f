#include "support/shell.hpp"

#include <cmath>

namespace {

class Paper : public Shell {
public:
    [[nodiscard]] Json only_record(const std::string& flags) const {
        EXPECT_TRUE(succeeds("rm -rf r; bvplab study --nonlinear newton --linear sparse-lu --out r " + flags));
        return records("r").at(0);
    }
};

// The figures were computed from the definitions of the schemes, by a program that shares no code with bvplab.
TEST_F(Paper, TheExamplesGiveTheirTables) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> known{
        {"upwind-shishkin",
         {"| maximum | 2.219e-02 | 1.320e-02 | 7.670e-03 | 4.359e-03 | 2.434e-03 |",
          "| uniform rate | 0.749 | 0.783 | 0.815 | 0.841 |"}},
        {"double-mesh", {"| maximum | 2.652e-02 | 1.744e-02 | 1.081e-02 | 6.422e-03 | 3.702e-03 |"}},
        {"upwind-bakhvalov", {"| 2⁻⁴ | 1.333e-02 | 9.454e-03 |", "| maximum | 2.236e-02 | 1.130e-02 | 5.630e-03 |"}},
        {"reaction-diffusion", {"| maximum | 2.897e-02 | 1.099e-02 | 3.783e-03 | 1.247e-03 | 3.954e-04 |"}},
        {"fitted", {"| 2⁻⁸ | 5.673e-03 | 2.064e-03 | 6.055e-04 | 1.589e-04 | 4.024e-05 |"}},
        {"chebyshev", {"| 8 | 2.162e-04 | 6.602e-04 |"}},
        {"galerkin",
         {"| 4 | 2.930e-03 |  | 3.885e-02 |  | 9.047e-05 |  | 2.346e-03 |", "| 4 | 7.197e-03 |  | 1.053e-01 |"}}};
    for (const auto& [study, rows] : known) {
        const Finished finished =
            run(fmt::format("bvplab study $SOURCE/examples/paper/{0}.toml --out {0} && cat {0}/tables/*.md", study));
        for (const std::string& row : rows) EXPECT_THAT(finished.out, HasSubstr(row)) << study;
    }
}

TEST_F(Paper, TheNormsSeeALayerThatTheMeshStepsOver) {
    // One linear element is 1 - x, so the error is 1 - x - exp(-x / eps).
    const double eps = 1e-5;
    write("p.toml", "interval = [0, 1]\nequations = \"1e-5*u'' + u' = 0\"\nconditions = ['u(0) = 1', 'u(1) = 0']");
    const Json errors =
        only_record("--problems p.toml --discretization galerkin --intervals 1")["absolute_errors"]["u"];
    EXPECT_LT(errors["nodes"].get<double>(), 1e-11);
    EXPECT_NEAR(errors["max"].get<double>(), 1 - eps + eps * std::log(eps), 1e-8);
    EXPECT_NEAR(errors["l2"].get<double>(), std::sqrt(1.0 / 3 - 2 * (eps - eps * eps) + eps / 2), 1e-9);
    EXPECT_NEAR(errors["h1"].get<double>(), std::sqrt(1 / (2 * eps) - 1), 1e-6);
}

TEST_F(Paper, TheDoubleMeshPrincipleSeesThreeQuartersOfASecondOrderError) {
    for (const std::string name : {"fin", "standing-wave"}) {
        const std::string flags = "--discretization fd --intervals 40 --problems " + name;
        const Json doubled = only_record(flags + " --reference double-mesh");
        EXPECT_EQ(doubled["error_source"], "double-mesh");
        EXPECT_NEAR(doubled["error"].get<double>() / only_record(flags)["error"].get<double>(), 0.75, 0.01);
    }
}

TEST_F(Paper, AMethodsWorkIsItsOwn) {
    const Json record = only_record("--problems rod --discretization fd --intervals 100");
    EXPECT_EQ(record["meshes"], 1);
    EXPECT_NEAR(record["jacobian_evaluations"].get<int>(), 101, 2);  // Each node once, and the ends again
    EXPECT_GT(record["checking_evaluations"].get<int>(), 0);
    EXPECT_GT(record["checking_seconds"].get<double>(), 0);
    EXPECT_FALSE(record.contains("linear_iterations"));
    EXPECT_FALSE(record.contains("mesh_family"));
}

TEST_F(Paper, SolversGetTheirHistoriesAndCounts) {
    ASSERT_TRUE(succeeds("bvplab study $SOURCE/examples/paper/broyden.toml --out r; ls r/figures/*-residuals.svg"));
    std::map<int, double> sweeps;
    for (const Json& record : records("r")) {
        EXPECT_EQ(record["residuals"].size(), record["iterations"].get<std::size_t>() + 1);
        if (record["linear"] != "thomas") sweeps[record["mesh"]] = record["linear_iterations"];
    }
    EXPECT_NEAR(sweeps[32] / sweeps[16], 4, 1);
}

TEST_F(Paper, AMeshFileIsFoundBesideTheStudyAndItsChangeIsSeen) {
    write("s/nodes.txt", "# fractions\n0 0.1 0.5 1");
    write("s/study.toml",
          "problems = 'rod'\ndiscretizations = 'fd'\nnonlinear = 'newton'\nlinear = 'thomas'\nintervals = [3]\nmeshes "
          "= [{ name = 'file', path = 'nodes.txt' }, 'uniform']");
    ASSERT_TRUE(succeeds("bvplab study s/study.toml --out r"));
    write("s/nodes.txt", "0 0.2 0.5 1");
    EXPECT_THAT(run("bvplab study s/study.toml --out r").err, HasSubstr("2 runs planned, 1 of them already done"));
    EXPECT_EQ(records("r").at(1)["curve"]["mesh"], Json({0, 2, 5, 10}));
}

TEST_F(Paper, MistakesNameTheirCause) {
    for (const auto& [flags, cause] : std::vector<std::pair<std::string, std::string>>{
             {"study --problems rod --mesh shishkin:width=eps", "eps"},
             {"study --problems rod --mesh graded --tol 1e-3", "--intervals"},
             {"study --problems rod --mesh shiskin", "Did you mean"},
             {"study --problems rod --norms h2", "nodes, max, l2 and h1"},
             {"study --problems rod --reference exact", "double-mesh"},
             {"solve rod --mesh graded", "--intervals"},
             {"solve rod --intervals 4 --mesh file:path=none.txt", "none.txt"}}) {
        const Finished finished = run("bvplab " + flags);
        EXPECT_EQ(finished.status, 2) << flags;
        EXPECT_THAT(finished.err, HasSubstr(cause));
    }
}

}  // namespace
