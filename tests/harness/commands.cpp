#include "support/shell.hpp"

namespace {

class Commands : public Shell {};

TEST_F(Commands, SolvePrintsTheDocumentedJson) {
    const Json out = run("bvplab solve cash-03 --at -0.5,1,-1 --tol 1e-9 --format json --repeat 3").json();
    EXPECT_EQ(out["status"], "solved");
    EXPECT_EQ(out["x"], Json({-0.5, 1, -1}));
    EXPECT_NEAR(out["values"]["y'"][0].get<double>(), 3.14159265359, 1e-8);
    EXPECT_LE(out["error_estimate"].get<double>(), 1e-9);
    EXPECT_GT(out["seconds"].get<double>(), 0);
    EXPECT_EQ(out["unknowns"], Json::object());
}

TEST_F(Commands, AFailureIsJsonTooAndExitsWithOne) {
    const Finished failed = run("bvplab solve bratu-lower --set lambda=4 --format json");
    EXPECT_EQ(failed.status, 1);
    EXPECT_EQ(failed.json()["status"], "failed");
    EXPECT_TRUE(failed.json()["error_estimate"].is_null());
    EXPECT_EQ(run("bvplab solve rod --discretization fd --nonlinear secant --format json").json()["status"],
              "not-applicable");
}

TEST_F(Commands, TableTraceCsvAndPlot) {
    const Finished table =
        run("LC_ALL=de_DE.UTF-8 bvplab solve rod --at 4 --nonlinear secant:first=-5,second=-20 --trace --plot rod.svg");
    EXPECT_THAT(table.out, testing::AllOf(HasSubstr("shooting"), HasSubstr("true error"), HasSubstr("282.577")));
    EXPECT_THAT(table.err, HasSubstr("T(10) = 569.75"));
    EXPECT_THAT(read("rod.svg"), testing::StartsWith("<svg"));
    EXPECT_THAT(run("bvplab solve rod --at 0 --format csv").out, testing::StartsWith("x,T,T'\n0,"));
}

TEST_F(Commands, EigenInEachFormat) {
    const Json out = run("bvplab eigen standing-wave --count 2 --at 1 --format json --plot modes.svg").json();
    EXPECT_NEAR(out["eigenvalues"][1].get<double>(), 1.0471975512, 1e-6);
    EXPECT_NEAR(out["eigenfunctions"][0]["y"][0].get<double>(), 1, 1e-6);
    EXPECT_THAT(read("modes.svg"), HasSubstr("lambda(2)"));
    EXPECT_THAT(run("bvplab eigen standing-wave").out, HasSubstr("0.523598"));
    EXPECT_THAT(run("bvplab eigen standing-wave --format csv").out,
                testing::StartsWith("n,lambda,error_estimate,x,y,y'\n1,0.523598"));
}

TEST_F(Commands, MistakesExitWithTwoAndNameTheCause) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"slove rod", "\"solve\""},
        {"solve rdo", "\"rod\""},
        {"solve rod --tolerance 1e-3", "--tol"},
        {"solve rod --set Tinff=1", "\"Tinf\""},
        {"solve rod --at 11", "outside"},
        {"solve rod --tol 0", "above 0"},
        {"solve rod --tol 1e-3 --intervals 4", "not both"},
        {"solve rod --intervals 1e12", "limit"},
        {"solve rod --linear tomas", "\"thomas\""},
        {"solve rod --discretization fd:boundry=ghost", "\"boundary\""},
        {"solve rod --discretization collocation:stages=99", "from 0 to 12"},
        {"solve rod --plot none/a.svg", "no folder"},
        {"solve rod --plot a.png", "SVG"},
        {"solve $BUILD/faulty/linear.so", "--plugins"},
        {"study /dev/null", "empty"},
        {"solve rod >/dev/full", "cannot write"},
        {"solve standing-wave", "bvplab eigen"},
        {"eigen rod", "bvplab solve"},
        {"solve .", "folder"},
        {"solve /dev/zero", "limit"},
        {"study --problems rod --set hh=1", "\"h\""},
        {"study --shard 3/2", "shard"},
        {"study --out /dev/null/results", "cannot write"},
        {"report nowhere", "results.jsonl"},
        {"plugin new solver a", "nonlinear"},
        {"plugin new linear a.b", "name"},
        {"list problem", "\"problems\""}};
    for (const auto& [command, cause] : cases) {
        const Finished finished = run("bvplab " + command);
        EXPECT_EQ(finished.status, 2) << command;
        EXPECT_THAT(finished.err, HasSubstr(cause)) << command;
    }
}

TEST_F(Commands, EachHasHelpWithAnExample) {
    for (const char* command :
         {"", "solve", "eigen", "study", "report", "compare", "list", "plugin", "plugin new", "plugin check"}) {
        const Finished help = run(fmt::format("bvplab {} --help", command));
        EXPECT_EQ(help.status, 0);
        EXPECT_THAT(help.out, HasSubstr(fmt::format("Example:\n  bvplab {}", command)));
    }
}

TEST_F(Commands, BrokenLibrariesAreSkippedWithAMessage) {
    const Finished finished = run(R"(
        mkdir more; plugins=$BUILD/lib/bvplab/plugins
        head -c 9000 "$plugins/fd.so" >more/cut.so; echo text >more/text.so; cp "$BUILD/faulty/nonlinear.so" more/again.so
        cp "$BUILD/lib/libbvplab_problems.so" more/foreign.so; cp "$BUILD/faulty/version.so" "$BUILD/faulty/nonlinear.so" more
        BVPLAB_PLUGIN_PATH=more:missing bvplab list plugins && bvplab solve rod --plugins more)");
    EXPECT_EQ(finished.status, 0);
    EXPECT_THAT(finished.out, testing::AllOf(HasSubstr("boastful"), HasSubstr("boundary=ghost|one-sided")));
    for (const char* cause :
         {"truncated", "not a shared library", "duplicate", "not a bvplab plugin", "interface version", "missing"}) {
        EXPECT_THAT(finished.err, HasSubstr(cause));
    }
}

TEST_F(Commands, BundledPluginsConform) {
    EXPECT_TRUE(succeeds(
        R"(for plugin in "$BUILD"/lib/bvplab/plugins/*.so; do bvplab plugin check "$plugin" --timeout 300; done)"));
}

TEST_F(Commands, FaultyPluginsFailTheirChecks) {
    const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
        {"discretization.so --timeout 300", {"declares 4", "depends_on()", "FAIL  repeatability"}},
        {"linear.so --timeout 0.5", {"relative residual", "FAIL  honest failure", "crashed", "hung"}},
        {"nonlinear.so --timeout 300", {"FAIL  converges", "FAIL  honest failure"}},
        {"version.so", {"interface version"}}};
    for (const auto& [library, findings] : cases) {
        const Finished finished = run("bvplab plugin check \"$BUILD\"/faulty/" + library);
        EXPECT_EQ(finished.status, 1);
        for (const std::string& finding : findings) EXPECT_THAT(finished.out, HasSubstr(finding));
    }
}

}  // namespace
