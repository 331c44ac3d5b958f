#include "support/shell.hpp"

namespace {

class PosedCommands : public Shell {};

TEST_F(PosedCommands, OutputsAndAlgebraicFunctionsAreInEachFormat) {
    write("p.toml", R"x(interval = [0, 1]
        algebraic = ["p"]
        equations = ["y' = p", "p = 2*x"]
        conditions = ["y(0) = 1"]
        outputs = {mean = "integral(y)", twice = "2*y", none = "integral(y/x)"})x");
    const Json out = run("bvplab solve p.toml --at 0.5 --format json --plot p.svg").json();
    EXPECT_NEAR(out["values"]["p"][0].get<double>(), 1, 1e-9);
    EXPECT_NEAR(out["outputs"]["mean"].get<double>(), 4.0 / 3, 1e-9);
    EXPECT_NEAR(out["outputs"]["twice"][0].get<double>(), 2.5, 1e-9);
    EXPECT_TRUE(out["outputs"]["none"].is_null());
    EXPECT_THAT(read("p.svg"), HasSubstr("p: twice"));
    EXPECT_THAT(run("bvplab solve p.toml --format csv").out, testing::StartsWith("x,y,p,mean,twice,none\n"));
    EXPECT_THAT(run("bvplab solve p.toml").out, testing::ContainsRegex("mean +1.33333"));
}

TEST_F(PosedCommands, PointsAreInTheUsersVariable) {
    EXPECT_THAT(run("bvplab solve blasius --at 40,inf --format json").out, HasSubstr(R"("x":[40.0,1e999])"));
    EXPECT_THAT(run("bvplab solve blasius --at 40").out, HasSubstr("38.2792"));
    EXPECT_EQ(run("bvplab solve rod --at inf").status, 2);
    const Finished beyond = run("bvplab solve polytrope-radius --at 1,1000 --format json");
    EXPECT_EQ(beyond.json()["x"], Json({1.0}));
    EXPECT_THAT(beyond.err, HasSubstr("left out"));
}

TEST_F(PosedCommands, FewerEigenvaluesThanAskedForAreSolved) {
    const Json out = run("bvplab eigen square-well --count 9 --format json").json();
    EXPECT_EQ(out["status"], "solved");
    EXPECT_EQ(out["eigenvalues"].size(), 4U);
    EXPECT_THAT(out["message"].get<std::string>(), HasSubstr("only 4"));
}

TEST_F(PosedCommands, AStudyMeasuresThemAndAChangedTableOutdatesIt) {
    write("p.toml",
          "interval = [0, 'T']\nunknowns = {T = 1}\nequations = \"y' = k(y)\"\n"
          "conditions = ['y(0)', 'y(T) = 1']\ntables.k = {file = 'k.csv', interpolation = 'linear'}");
    write("k.csv", "0,1\n2,3\n");
    const std::string study =
        "bvplab study --problems p.toml,long-fin --discretization fd --nonlinear newton --linear abd --intervals 16,32 "
        "--tol 1e-4 --out r";
    ASSERT_TRUE(succeeds(study + "\nbvplab report r"));
    std::map<std::string, std::vector<double>> errors;
    for (const Json& record : records("r")) {
        if (record.value("mesh", Json()).is_number() && record["status"] == "solved")
            errors[record["problem"].get<std::string>()].push_back(record["error"].get<double>());
    }
    EXPECT_NEAR(std::ranges::max(errors["p"]) / std::ranges::min(errors["p"]), 4, 0.3);
    EXPECT_GT(std::ranges::max(errors["long-fin"]) / std::ranges::min(errors["long-fin"]), 2);
    write("k.csv", "0,1\n2,4\n");
    const Finished again = run(study);
    EXPECT_THAT(again.out + again.err, HasSubstr("changed"));
}

}  // namespace
