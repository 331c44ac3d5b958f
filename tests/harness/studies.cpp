#include "support/shell.hpp"

#include <set>

namespace {

class Studies : public Shell {
public:
    [[nodiscard]] std::multiset<std::string> runs_in(const std::string& results) const {
        std::multiset<std::string> runs;
        for (const Json& record : records(results))
            runs.insert(record["id"].dump() + record["status"].dump() + record.value("error", Json()).dump());
        return runs;
    }

    const std::string small =
        "bvplab study --problems rod,fin --discretization fd,collocation --nonlinear newton --linear abd,thomas "
        "--intervals 8,16,32 ";
};

TEST_F(Studies, RecordErrorsOrdersAndReasons) {
    ASSERT_TRUE(succeeds(
        "bvplab study --problems rod-radiation,standing-wave --discretization fd --nonlinear "
        "newton,substitution,secant "
        "--linear thomas --intervals 10,20 --require-orders --out r; test -s r/report.html -a -s r/report.md"));
    const std::vector<Json> all = records("r");
    ASSERT_EQ(all.size(), 8U);
    for (const Json& record : all) {
        EXPECT_EQ(record["format"], 1);
        EXPECT_EQ(record["linear"].is_null(), record["nonlinear"] == "substitution" || record["nonlinear"] == "secant");
        EXPECT_EQ(record["status"], record["nonlinear"] == "secant" ? "not-applicable" : "solved");
        if (record["status"] != "solved" || record["mesh"] == 10) continue;
        EXPECT_NEAR(record["observed_order"].get<double>(), 2, 0.25);
        EXPECT_EQ(record["error_source"], record["problem"] == "standing-wave" ? "exact" : "finer-solve");
        EXPECT_GT(record["seconds"].get<double>(), 0);
    }
}

TEST_F(Studies, AFileWithGridsAndItsDryRun) {
    EXPECT_THAT(run("bvplab study $SOURCE/examples/studies/layers.toml --dry-run; test ! -e results").out,
                HasSubstr("105 runs"));
    write("bad.toml", "problems = 'rod'\ntolerance = [1e-3]\n");
    EXPECT_THAT(run("bvplab study bad.toml").err,
                HasSubstr("bad.toml:2: unknown key \"tolerance\". Did you mean \"tolerances\"?"));
    write("low.toml", "[parameters]\nh = 1\nintervals = [8]\n");
    EXPECT_THAT(run("bvplab study low.toml").err, HasSubstr("low.toml:3: intervals stands below [parameters]"));
}

TEST_F(Studies, AFaultyPluginCostsOnlyItsOwnRuns) {
#ifdef __SANITIZE_ADDRESS__
    const std::string memory;
#else
    const std::string memory = ",faulty:fault=memory";
#endif
    ASSERT_TRUE(
        succeeds("bvplab study --plugins $BUILD/faulty/linear.so --problems rod --discretization fd --nonlinear newton "
                 "--intervals 8,16 "
                 "--timeout 1.5 --memory 512 --out r --linear "
                 "faulty:fault=crash,faulty:fault=hang,faulty:fault=exit,faulty:fault=throw,abd" +
                 memory));
    const std::map<std::string, std::pair<std::string, std::string>> expected{
        {"faulty:fault=crash", {"crashed", "signal"}},       {"faulty:fault=hang", {"timed-out", "1.5 s"}},
        {"faulty:fault=exit", {"crashed", "exit status 0"}}, {"faulty:fault=throw", {"crashed", "thrown"}},
        {"faulty:fault=memory", {"crashed", "512 MiB"}},     {"abd", {"solved", ""}}};
    EXPECT_EQ(records("r").size(), memory.empty() ? 10U : 12U);
    for (const Json& record : records("r")) {
        EXPECT_EQ(record["status"], expected.at(record["linear"]).first);
        EXPECT_THAT(record["message"].get<std::string>(), HasSubstr(expected.at(record["linear"]).second));
    }
    EXPECT_THAT(read("r/report.html"), Not(HasSubstr("<b>thrown")));
}

TEST_F(Studies, ResumeAfterAKillAnInterruptAndAFullDisk) {
    ASSERT_TRUE(succeeds(small + "--out whole"));
    for (const char* signal : {"KILL", "INT"}) {
        ASSERT_TRUE(succeeds(fmt::format(
            "rm -rf r; {0} --out r & until [ -s r/results.jsonl ]; do sleep 0.005; done\n"
            "kill -{1} $! || true; wait $! || true; head -n1 r/results.jsonl >first\n"
            "printf '{{\"format\":1,\"prob' >>r/results.jsonl; {0} --out r; grep -qFf first r/results.jsonl",
            small, signal)));
        EXPECT_EQ(runs_in("r"), runs_in("whole"));
    }
    const Finished full = run("ulimit -f 16; " + small + "--out full");
    EXPECT_EQ(full.status, 2);
    EXPECT_THAT(full.err, HasSubstr("resumes"));
    ASSERT_TRUE(succeeds(small + "--out full"));
    EXPECT_EQ(runs_in("full"), runs_in("whole"));
}

TEST_F(Studies, RerunOnlyWhatAChangeOutdates) {
    const std::string study =
        "bvplab study --problems rod,mine.toml --discretization fd --nonlinear newton --linear abd --intervals 8,16 "
        "--out r";
    ASSERT_TRUE(succeeds("cp $SOURCE/problems/catalogue/course/bar.toml mine.toml; " + study));
    EXPECT_THAT(run(study).err, HasSubstr("4 of them already done"));
    EXPECT_THAT(run("sed -i 's/^T = \"Ta +/T = \"Ta -/' mine.toml; " + study).err, HasSubstr("2 of them already done"));
    EXPECT_EQ(records("r").size(), 4U);
    EXPECT_THAT(read("r/set-aside.jsonl"), HasSubstr("mine"));
    // The typo in [exact] is not blamed on the method.
    EXPECT_THAT(read("r/report.html"), HasSubstr("[exact] misses"));
    EXPECT_LT(records("r").back()["error"].get<double>(), 1e-3);
}

TEST_F(Studies, ResultsThatDoNotBelongTogetherAreNamed) {
    const std::string study = "bvplab study --problems mine.toml --discretization fd --nonlinear newton --linear abd ";
    ASSERT_TRUE(succeeds("cp $SOURCE/problems/catalogue/course/bar.toml mine.toml; " + study +
                         "--intervals 8 --out a\n"
                         "echo '# edited' >>mine.toml; " +
                         study + "--intervals 16 --out b"));
    EXPECT_THAT(run("bvplab report a b --out both").err, HasSubstr("2 versions of its file"));
    EXPECT_THAT(run(study + "--intervals 8 --out b").err, HasSubstr("1 records of other studies"));
    EXPECT_THAT(run("bvplab compare a b").err, HasSubstr("the file of mine has changed"));
}

TEST_F(Studies, NeverOverwriteWhatIsNotTheirs) {
    write("r/report.md", "my notes");
    EXPECT_EQ(run(small + "--out r").status, 2);
    EXPECT_EQ(read("r/report.md"), "my notes");
    EXPECT_EQ(run("ls r").out, "report.md\n");
}

TEST_F(Studies, ShardsAddUpToTheWhole) {
    ASSERT_TRUE(succeeds(small + "--out whole; for k in 1 2 3; do " + small +
                         "--shard $k/3 --out s$k; done; bvplab report s1 s2 s3 --out all"));
    EXPECT_EQ(runs_in("all"), runs_in("whole"));
    EXPECT_THAT(run("bvplab report s1 s3 --out some").err, HasSubstr("missing: 2/3"));
    EXPECT_THAT(read("some/report.md"), HasSubstr("2/3"));
    ASSERT_TRUE(succeeds("SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_COUNT=3 " + small +
                         "--shard auto --out array"));
    EXPECT_EQ(runs_in("array"), runs_in("s2"));
}

TEST_F(Studies, RanksOfMpirunShareAFolder) {
    ASSERT_TRUE(succeeds(
        small +
        "--out whole\nexport OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_plm_rsh_agent=false\n"
        "mpirun --oversubscribe -n 3 " +
        small + "--shard auto --out ranks"));
    EXPECT_EQ(runs_in("ranks"), runs_in("whole"));
    EXPECT_THAT(read("ranks/report.md"), Not(HasSubstr("missing")));
}

TEST_F(Studies, ARequiredOrderThatIsMissedFails) {
    const Finished finished =
        run("bvplab study --plugins $BUILD/faulty/discretization.so --problems rod --discretization flawed --nonlinear "
            "newton "
            "--linear abd --intervals 16,32 --require-orders --out r");
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(read("r/report.md"), HasSubstr("flawed shows order 2.0, below the declared 4"));
    EXPECT_EQ(run(small + "--require-orders --plugins misspelt --out unloaded").status, 1);
    EXPECT_EQ(run("bvplab study --problems rod --discretization fd --nonlinear secant --intervals 8,16 "
                  "--require-orders --out unsolved")
                  .status,
              1);
}

TEST_F(Studies, CompareBothWays) {
    ASSERT_TRUE(succeeds(small + "--out good"));
    const auto spoil = [&](const std::function<void(Json&)>& change) {
        std::string lines;
        for (Json record : records("good")) {
            if (record["problem"] == "rod" && record["discretization"] == "fd" && record["mesh"] == 32) change(record);
            lines += record.dump() + "\n";
        }
        write("bad/results.jsonl", lines);
        EXPECT_EQ(run("bvplab compare bad good").status, 0);
        const Finished worse = run("bvplab compare good bad");
        EXPECT_EQ(worse.status, 1);
        return worse.out;
    };
    EXPECT_THAT(spoil([](Json& record) { record["status"] = "failed"; }), HasSubstr("lost solve"));
    EXPECT_THAT(spoil([](Json& record) { record["error"] = 3 * record["error"].get<double>(); }),
                testing::AllOf(HasSubstr("larger error"), HasSubstr("lower order")));
    EXPECT_THAT(spoil([](Json& record) { record["seconds"] = 1000.0; }), HasSubstr("slower"));
}

TEST_F(Studies, ASlowDownCountsWhenSeveralRunsShowIt) {
    const auto with_times = [&](const std::string& name, const std::vector<double>& seconds) {
        std::string lines;
        for (std::size_t i = 0; i < seconds.size(); ++i) {
            lines += Json{{"problem", "p"}, {"discretization", "d"}, {"status", "solved"},
                          {"mesh", 8 << i}, {"seconds", seconds[i]}, {"seconds_spread", 0.05}}
                         .dump() +
                     "\n";
        }
        write(name + "/results.jsonl", lines);
        return run("bvplab compare old " + name).status;
    };
    EXPECT_EQ(with_times("old", {1, 2, 4}), 0);
    EXPECT_EQ(with_times("stalled", {1, 10, 4}), 0);
    EXPECT_EQ(with_times("slower", {3, 6, 12}), 1);
}

}  // namespace
