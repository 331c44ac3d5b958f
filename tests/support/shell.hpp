#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <sys/wait.h>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

using Json = nlohmann::json;
using testing::HasSubstr;
using testing::Not;

struct Finished {
    int status;
    std::string out, err;

    [[nodiscard]] Json json() const { return Json::parse(out); }
};

/// Runs shell commands in a new folder, with bvplab on the path. $SOURCE is the checkout and $BUILD its build.
class Shell : public testing::Test {
public:
    Shell() : folder((std::filesystem::temp_directory_path() / "bvplab-test-XXXXXX").string()) {
        if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("no temporary folder");
    }
    ~Shell() override {
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
    }

    [[nodiscard]] std::string read(const std::string& name) const {
        std::ostringstream text;
        text << std::ifstream(std::filesystem::path(folder) / name).rdbuf();
        return text.str();
    }
    void write(const std::string& name, const std::string& text) const {
        std::filesystem::create_directories((std::filesystem::path(folder) / name).parent_path());
        std::ofstream(folder + "/" + name) << text;
    }

    [[nodiscard]] Finished run(const std::string& commands) const {
        write(".commands", fmt::format("SOURCE='{}'\nBUILD='{}'\nPATH=$BUILD/bin:$PATH\n{}\n", SOURCE_FOLDER,
                                       BUILD_FOLDER, commands));
        const int status = std::system(fmt::format("cd '{}' && bash .commands >.out 2>.err", folder).c_str());
        return {WEXITSTATUS(status), read(".out"), read(".err")};
    }

    [[nodiscard]] testing::AssertionResult succeeds(const std::string& commands) const {
        const Finished finished = run("set -e\n" + commands);
        return finished.status == 0 ? testing::AssertionSuccess()
                                    : testing::AssertionFailure() << commands << "\n"
                                                                  << finished.out << finished.err;
    }

    [[nodiscard]] std::vector<Json> records(const std::string& results) const {
        std::vector<Json> all;
        std::istringstream lines(read(results + "/results.jsonl"));
        for (std::string line; std::getline(lines, line);) all.push_back(Json::parse(line));
        return all;
    }

    std::string folder;
};
