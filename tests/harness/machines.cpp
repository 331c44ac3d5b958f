// What the program takes from the machine that it runs on, and what it leaves there.
#include "support/shell.hpp"

namespace {

using testing::AllOf;

class Machines : public Shell {};

TEST_F(Machines, ASolveLoadsOnlyWhatItUses) {
    const Finished finished =
        run(R"(LD_DEBUG=files bvplab solve rod 2>&1 >/dev/null | sed -n 's|.*calling init: .*/||p' >loaded
        grep '\.so$' loaded | grep -v '^lib' | sort | xargs)");
    EXPECT_EQ(finished.out, "abd.so collocation.so newton.so\n");
    for (const char* library : {"benchmark", "sundials", "mpi"}) EXPECT_THAT(read("loaded"), Not(HasSubstr(library)));
}

TEST_F(Machines, PluginsAreTheSameWithoutTheirDescriptions) {
    ASSERT_TRUE(succeeds(R"(cmake --install "$BUILD" --prefix "$PWD"
        list() { bin/bvplab list plugins --format json; }
        list >described; rm lib/bvplab/plugins/*.about; list >loaded)"));
    EXPECT_THAT(read("described"), HasSubstr(folder + "/lib/bvplab/plugins/fd.so"));
    EXPECT_EQ(read("described"), read("loaded"));
}

TEST_F(Machines, APluginThatABuildLeavesOutIsNamed) {
    const Finished finished = run(R"(cmake --install "$BUILD" --prefix "$PWD"; rm lib/bvplab/plugins/kinsol.*
        echo "it was not wanted" >lib/bvplab/plugins/kinsol.left-out; PATH=$PWD/bin:$PATH
        bvplab list plugins; bvplab solve rod --nonlinear kinsol)");
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.out, HasSubstr("leaves out kinsol, since it was not wanted"));
    EXPECT_THAT(finished.err, HasSubstr("leaves it out, since it was not wanted"));
}

TEST_F(Machines, ALoadErrorEndsWithItsCause) {
    EXPECT_THAT(run("bvplab list plugins --plugins $BUILD/faulty/unresolved.so").err,
                AllOf(HasSubstr("undefined symbol: nowhere_defined"), Not(HasSubstr("descriptor"))));
}

TEST_F(Machines, GoogleBenchmarksSettingsDoNotReachAStudy) {
    ASSERT_TRUE(succeeds(R"(export BENCHMARK_OUT=stray BENCHMARK_DISPLAY_AGGREGATES_ONLY=true BENCHMARK_LIST_TESTS=true
        bvplab study --problems rod --discretization fd --nonlinear newton --linear abd --intervals 8 --out r; test ! -e stray)"));
    EXPECT_EQ(records("r").at(0)["status"], "solved");
    EXPECT_GT(records("r").at(0)["seconds"].get<double>(), 0);
}

TEST_F(Machines, AReplacedFileKeepsItsMode) {
    const Finished finished =
        run(R"(umask 022; touch private.svg shared.svg; chmod 600 private.svg; chmod 664 shared.svg
        for name in private shared new; do bvplab solve rod --plot $name.svg >/dev/null; stat -c %a $name.svg; done)");
    EXPECT_EQ(finished.out, "600\n664\n644\n");
    EXPECT_THAT(read("private.svg"), testing::StartsWith("<svg"));
}

TEST_F(Machines, WithoutRootTheScriptsSayWhatToDo) {
    const auto install = [&](const std::string& packages) {
        return run(R"(id() { echo 1000; }; sudo() { return 127; }; dpkg-query() { return 1; }; unset BVPLAB_INSTALL
            . "$SOURCE/tools/packages.sh"; install_missing )" +
                   packages);
    };
    const Finished refused = install("g++ cmake");
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err,
                AllOf(HasSubstr("apt-get install --no-install-recommends g++ cmake"), HasSubstr("conda-forge")));
    EXPECT_EQ(install("libsundials-dev").status, 0);
}

}  // namespace
