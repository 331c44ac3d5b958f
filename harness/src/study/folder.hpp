#pragma once

#include <reports/report.hpp>

#include <functional>
#include <set>

namespace harness {

inline constexpr const char* results_file = "results.jsonl";
inline constexpr const char* context_file = "context.jsonl";

/// A folder that bvplab writes to. It lists the files that it made there, and changes no others. Several shards may
/// share one: each change is made under a lock. Trouble throws bvplab::InputError.
class Folder {
public:
    /// Makes the folder, and claims the files named, so that a conflict shows before any work is done.
    Folder(std::string path, const std::vector<std::string>& names);
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder();

    [[nodiscard]] const std::string& path() const { return path_; }

    /// Holds the numbers of some shards until this process ends. False if another process holds one of them.
    [[nodiscard]] bool reserve(std::size_t first, std::size_t count) const;

    /// Adds a whole line or nothing. An empty line only makes sure that the file exists.
    void append(const std::string& name, const std::string& line);
    /// Moves the lines that `keeps` rejects to set-aside.jsonl, and drops a last line that was cut short.
    void sift(const std::string& name, const std::function<bool(const std::string& line)>& keeps);
    /// Writes what `make` returns, and removes the figures and tables of earlier reports. No line is added meanwhile.
    void publish(const std::function<std::vector<reports::File>()>& make);

private:
    class Lock;
    [[nodiscard]] std::set<std::string> own_files() const;
    void claim(const std::vector<std::string>& names);
    void append_unlocked(const std::string& name, const std::string& text) const;

    std::string path_;
    int list_ = -1;
};

/// The results of some folders, and their lines. A run that is in several counts once, as it is in the last.
struct Merged {
    reports::Results results;
    std::string record_lines, context_lines;
};

Merged read_folders(const std::vector<std::string>& folders);

/// The whole file, or nothing if there is none.
std::string contents_of(const std::string& path);

}  // namespace harness
