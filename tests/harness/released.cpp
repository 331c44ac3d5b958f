// What users stored or wrote with a release still works. The files under tests/released never change.
#include "support/shell.hpp"

namespace {

using Released = Shell;

TEST_F(Released, ResultsOfFormatVersionOneOpen) {
    ASSERT_TRUE(succeeds("bvplab report $SOURCE/tests/released/1/results --out r"));
    EXPECT_EQ(records("r").size(), 12U);
    EXPECT_THAT(read("r/report.html"), HasSubstr("<math"));
    write("later/results.jsonl", "{\"format\": 2}\n");
    EXPECT_THAT(run("bvplab report later").err, HasSubstr("results.jsonl:1: this line is not in format version 1"));
}

TEST_F(Released, AProblemFileOfFormatVersionOneIsSolved) {
    const Json answer = run("bvplab solve $SOURCE/tests/released/1/problem.toml --format json").json();
    EXPECT_EQ(answer["status"], "solved");
    EXPECT_NEAR(answer["unknowns"]["m"].get<double>(), 2, 2e-6);
}

TEST_F(Released, AStudyFileOfFormatVersionOnePlansItsRuns) {
    EXPECT_THAT(run("bvplab study $SOURCE/tests/released/1/study.toml --dry-run").out, HasSubstr("105 runs"));
}

TEST_F(Released, APluginOfFormatVersionOneConforms) {
    EXPECT_TRUE(succeeds("bvplab plugin check $BUILD/released/released_numerov.so"));
}

}  // namespace
