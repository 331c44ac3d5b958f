#pragma once

#include <bvplab/outcome.hpp>

#include <toml++/toml.h>

#include <string>
#include <string_view>
#include <vector>

namespace bvplab {

/// Reads a whole file. Throws InputError if it cannot be read or is too large for a problem or a study.
BVPLAB_API std::string read_input_file(const std::string& path);

/// A TOML file as people save it: any usual encoding, typographic quotes and spaces, bare keys in any alphabet.
class BVPLAB_API Document {
public:
    struct Item {
        std::string key;
        const toml::node* value;
        toml::source_region place;  ///< Of the key.
    };

    /// `origin` names the file in messages. Throws InputError.
    Document(std::string_view bytes, std::string origin);

    [[nodiscard]] const toml::table& root() const { return root_; }
    /// An error whose message starts with the file and the line of `place`, and ends with a mark under that.
    [[nodiscard]] InputError error(const toml::source_region& place, const std::string& cause) const;
    [[nodiscard]] InputError error(const toml::node& place, const std::string& cause) const;

    /// The error for a top-level key that stands below [table], which in TOML makes it part of that table.
    [[nodiscard]] InputError misplaced(const Item& item, std::string_view table) const;

    /// The entries of a table in the order of the file. Each of these throws if `node` has another type.
    [[nodiscard]] std::vector<Item> items(const toml::node& node, std::string_view key) const;
    [[nodiscard]] std::string text(const toml::node& node, std::string_view key) const;
    /// The elements of a list; anything else counts as a list of one.
    [[nodiscard]] static std::vector<const toml::node*> elements(const toml::node& node);
    /// Throws for a key of `table` that is not `known`.
    void allow_only(const toml::table& table, const std::vector<std::string>& known) const;

private:
    std::string origin_;
    std::string hint_;  ///< On the encoding, for the end of a message.
    std::string tidy_;  ///< The TOML that was parsed.
    toml::table root_;
};

}  // namespace bvplab
