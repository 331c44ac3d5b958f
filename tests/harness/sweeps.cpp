#include "support/shell.hpp"

namespace {

class SweepCommands : public Shell {};

TEST_F(SweepCommands, JsonCsvAndPlot) {
    const std::string sweep = "bvplab sweep bratu-lower --over lambda=1:4 --until 'maximum(y) > lambda' --at 0.5 ";
    const Json out = run(sweep + "--format json --plot b.svg --show 'sqrt(integral(y^2))'").json();
    EXPECT_EQ(out["parameter"], "lambda");
    EXPECT_EQ(out["branches"][0]["end"], "until");
    EXPECT_NEAR(out["folds"][0]["value"].get<double>(), 3.5138307191, 4e-6);
    EXPECT_NEAR(out["points"].back()["values"]["y"][0].get<double>(), out["points"].back()["value"].get<double>(),
                1e-4);
    EXPECT_THAT(read("b.svg"), testing::AllOf(HasSubstr("fold"), HasSubstr("some of the solutions")));
    EXPECT_THAT(run(sweep + "--format csv").out,
                testing::StartsWith("branch,lambda,status,error_estimate,y(0.5),y'(0.5)\n1,1,solved,"));
}

TEST_F(SweepCommands, MistakesAreNamed) {
    for (const auto& [words, cause] :
         std::vector<std::pair<std::string, std::string>>{{"", "--over is missing"},
                                                          {"--over lamda=1:2", "lambda"},
                                                          {"--over lambda=1:2:0.1", "FROM:TO"},
                                                          {"--over lambda=1,2 --switch", "needs a range"},
                                                          {"--over lambda=1:2 --until 'y(0.5)'", "comparison"},
                                                          {"--over lambda=1:2 --show y", "must be a number"}}) {
        const Finished finished = run("bvplab sweep bratu-lower " + words);
        EXPECT_EQ(finished.status, 2) << words;
        EXPECT_THAT(finished.err, HasSubstr(cause));
    }
    EXPECT_EQ(run("bvplab sweep bratu-lower --over lambda=3,4").status, 1);
}

TEST_F(SweepCommands, AnInterruptionPrintsThePointsSoFar) {
    const Finished finished = run(R"x(set -m
        bvplab sweep bratu-lower --over lambda=$(seq -s, 1 0.0005 3) --intervals 20000 --at 0.5 --format json 2>progress &
        until [ -s progress ]; do sleep 0.1; done
        kill -INT $!
        wait $!)x");
    EXPECT_EQ(finished.status, 130);
    EXPECT_THAT(finished.json()["message"].get<std::string>(), HasSubstr("interrupted"));
    EXPECT_FALSE(finished.json()["points"].empty());
}

TEST_F(SweepCommands, AStartPicksTheSolution) {
    for (const std::string format : {"json", "csv"}) {
        ASSERT_TRUE(succeeds("bvplab solve bratu-upper --set lambda=2 --discretization fd --intervals 20 --format " +
                             format + " >upper"));
        const Json out = run("bvplab solve bratu-lower --set lambda=1 --start upper --at 0.5 --format json").json();
        EXPECT_NEAR(out["values"]["y"][0].get<double>(), 4.0914672462, 5e-6);
    }
    EXPECT_THAT(run("bvplab solve rod --start upper").err, HasSubstr("no values of the function T"));
}

TEST_F(SweepCommands, AllSolutionsAndTheFoldThatEndsThem) {
    EXPECT_EQ(run("bvplab solve bratu-lower --all --format json --plot all.svg").json()["solutions"].size(), 2U);
    EXPECT_THAT(read("all.svg"), HasSubstr("solution 2"));
    EXPECT_THAT(run("bvplab solve bratu-lower --set lambda=4").err, HasSubstr("fold at lambda = 3.51383"));
}

TEST_F(SweepCommands, EigenvaluesOverAParameter) {
    write("s.toml",
          "eigenvalue = 'k'\ninterval = [0, 'L']\nequations = \"y'' + k^2*y\"\nconditions = 'y(0) = y(L) = "
          "0'\nparameters = {L = 1}");
    const Json out = run("bvplab eigen s.toml --over L=1:3 --count 2 --format json --plot k.svg").json();
    EXPECT_EQ(out["points"][10]["value"], 2);
    EXPECT_NEAR(out["points"][10]["eigenvalues"][1].get<double>(), 3.14159265, 1e-5);
}

}  // namespace
