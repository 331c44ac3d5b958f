#include <bvplab/team.hpp>

#include <gmock/gmock.h>

#include <atomic>
#include <thread>

namespace bvplab {
namespace {

TEST(Team, TakesEachItemOnceAndKeepsItsMembersApart) {
    Team team(3);
    for (std::size_t count = 0; count < 200; ++count) {
        std::vector<int> visits(count);
        std::array<std::size_t, 3> taken{};
        team.for_each(count, [&](std::size_t item, std::size_t member) {
            ++visits[item];
            ++taken.at(member);
        });
        EXPECT_THAT(visits, testing::Each(1));
        EXPECT_EQ(taken[0] + taken[1] + taken[2], count);
    }
}

TEST(Team, WorksOnTwoItemsAtOnce) {
    std::atomic<int> begun = 0;
    std::array<std::thread::id, 2> threads{};
    Team(2).for_each(2, [&](std::size_t /*item*/, std::size_t member) {
        threads.at(member) = std::this_thread::get_id();
        for (++begun; begun < 2;) std::this_thread::yield();
    });
    EXPECT_EQ(threads[0], std::this_thread::get_id());
    EXPECT_NE(threads[1], threads[0]);
}

}  // namespace
}  // namespace bvplab
