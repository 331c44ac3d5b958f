#include "support/shell.hpp"

namespace {

class Page : public Shell {};

TEST_F(Page, WorksInChromium) {
    if (run("command -v chromium").status != 0) GTEST_SKIP() << "chromium is not on the path";
    ASSERT_TRUE(
        succeeds("bvplab study --problems rod,heat-exchanger,standing-wave --discretization "
                 "fd,collocation,shooting:integrator=rk4 "
                 "--nonlinear newton --linear abd --intervals 5,10,20 --tol 1e-3,1e-5 --out r"));
    const std::string page = read("r/report.html");
    EXPECT_THAT(page, testing::AllOf(Not(HasSubstr(" src=")), Not(HasSubstr("<link")), HasSubstr("Which method wins")));
    write("driven.html", page + "<script>" + read(SOURCE_FOLDER "/tests/reports/drive_page.js") + "</script>");
    const Finished browser = run(R"sh(
        [ "$(id -u)" = 0 ] && sandbox=--no-sandbox
        chromium --headless $sandbox --disable-gpu --disable-quic --no-first-run --disable-background-networking \
            --disable-component-update --disable-sync --user-data-dir=profile --window-size=1280,800 \
            --dump-dom "file://$PWD/driven.html" | grep -o 'data-faults="[^"]*"')sh");
    EXPECT_EQ(browser.out, "data-faults=\"\"\n");
}

}  // namespace
