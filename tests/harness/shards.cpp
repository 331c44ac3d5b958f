#include "study/plan.hpp"
#include "support/shell.hpp"

#include <bvplab/internal/spelling.hpp>

namespace {

/// "K/N", or the refusal. `settings` are NAME=VALUE words for the environment.
std::string shard_of(const std::string& text, const std::string& settings) {
    std::vector<std::string> names;
    for (const std::string& setting : bvplab::split(settings, ' ')) {
        names.push_back(setting.substr(0, setting.find('=')));
        setenv(names.back().c_str(), setting.substr(names.back().size() + 1).c_str(), 1);
    }
    std::string answer;
    try {
        const harness::Shard shard = harness::parse_shard(text);
        answer = fmt::format("{}/{}", shard.index, shard.count);
    } catch (const bvplab::InputError& error) {
        answer = error.what();
    }
    for (const std::string& name : names) unsetenv(name.c_str());
    return answer;
}

/// What Slurm sets for a task of --array=FIRST-LAST:STEP.
std::string array(int id, int first, int last, int step = 1) {
    return fmt::format(
        "SLURM_ARRAY_TASK_ID={} SLURM_ARRAY_TASK_MIN={} SLURM_ARRAY_TASK_MAX={} SLURM_ARRAY_TASK_STEP={} "
        "SLURM_ARRAY_TASK_COUNT={}",
        id, first, last, step, (last - first) / step + 1);
}

TEST(Shards, AnIdMeansTheSameInAnArrayThatRepeatsIt) {
    for (const std::string& task : {array(3, 1, 8), array(3, 3, 3), array(3, 3, 4), array(3, 1, 7, 2), array(3, 0, 7)})
        EXPECT_EQ(shard_of("auto/8", task), "3/8") << task;
    EXPECT_EQ(shard_of("auto/8", array(0, 0, 7)), "8/8");
    EXPECT_THAT(shard_of("auto/8", array(3, 1, 9)), HasSubstr("other ids"));
    EXPECT_THAT(shard_of("auto/8", array(3, 0, 8)), HasSubstr("other ids"));
}

TEST(Shards, WithoutACountOnlyAWholeArrayIsTaken) {
    EXPECT_EQ(shard_of("auto", array(3, 1, 8)), "3/8");
    for (const std::string& task : {array(3, 3, 3), array(1, 1, 1), array(3, 3, 4), array(3, 1, 7, 2)})
        EXPECT_THAT(shard_of("auto", task), HasSubstr("--shard auto/8")) << task;
}

TEST(Shards, AnInheritedCountOfTasksIsNotTrusted) {
    const std::string inherited = "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 SLURM_NTASKS=1";
    EXPECT_THAT(shard_of("auto", inherited), HasSubstr("inherited"));
    EXPECT_THAT(shard_of("auto", inherited + " " + array(3, 1, 8)), HasSubstr("inherited"));
    EXPECT_EQ(shard_of("auto/8", inherited + " " + array(3, 1, 8)), "3/8");
    EXPECT_EQ(shard_of("auto", "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 SLURM_NTASKS=4 SLURM_STEP_ID=0"), "1/4");
}

TEST(Shards, RanksShareThePartOfTheirArrayTask) {
    const std::string second_of_two = "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2";
    EXPECT_EQ(shard_of("auto/2", second_of_two), "2/2");
    EXPECT_THAT(shard_of("auto/8", second_of_two), HasSubstr("2 ranks"));
    EXPECT_EQ(shard_of("auto/8", second_of_two + " " + array(3, 3, 3)), "6/8");
}

class ArrayScript : public Shell {};

TEST_F(ArrayScript, DoesOneShardAgain) {
    write("study.toml", "problems = [\"rod\", \"fin\"]\ndiscretizations = \"fd\"\nintervals = [8, 16]");
    ASSERT_TRUE(succeeds(array(3, 3, 3) + " $SOURCE/examples/studies/slurm-array.sh study.toml again\n"
                                          "bvplab study study.toml --shard 3/8 --out third"));
    EXPECT_FALSE(records("third").empty());
    EXPECT_EQ(records("again/shard-3").size(), records("third").size());
}

}  // namespace
