#include "file/source.hpp"

#include "limits.hpp"
#include "text/unicode.hpp"

#include <bvplab/internal/document.hpp>
#include <bvplab/internal/spelling.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_map>

namespace bvplab {
namespace {

const std::vector<std::string>& top_keys() {
    static const std::vector<std::string> keys{"title",       "source",     "notes",    "tags",       "interval",
                                               "equations",   "conditions", "variable", "eigenvalue", "parameters",
                                               "definitions", "unknowns",   "guess",    "exact",      "reference",
                                               "algebraic",   "outputs",    "tables"};
    return keys;
}

ProblemHeading heading_of(const Document& document) {
    const auto text = [&](const char* key) {
        const toml::node* node = document.root().get(key);
        return node != nullptr ? document.text(*node, key) : "";
    };
    ProblemHeading heading{text("title"), text("source"), text("notes")};
    if (const toml::node* tags = document.root().get("tags")) {
        for (const toml::node* tag : Document::elements(*tags)) heading.tags.push_back(document.text(*tag, "a tag"));
    }
    return heading;
}

class Reader {
public:
    Reader(std::string_view contents, const std::string& origin) : document_(contents, origin), origin_(origin) {}

    Source run(const ReadOptions& options) {
        refuse_keys_below_tables();
        document_.allow_only(document_.root(), top_keys());
        source_.heading = heading_of(document_);
        source_.interval = list("interval", "[0, 1]");
        if (source_.interval.size() == 1 && source_.interval[0].text.find(',') != std::string::npos)
            throw source_.interval[0].marked_error("interval is a list, without quotes round it: interval = [0, 1].");
        source_.equations = list("equations", R"(["y'' + y = 0"])");
        source_.conditions = list("conditions", R"(["y(0) = 0", "y(1) = 1"])");
        source_.conditions_where = where(*document_.root().get("conditions"));
        if (source_.equations.size() > limits::equations) {
            throw source_.equations[limits::equations].error(
                fmt::format("there are more equations than the limit of {}.", limits::equations));
        }
        source_.parameters = table("parameters");
        source_.definitions = table("definitions");
        source_.unknowns = table("unknowns");
        source_.guess = table("guess");
        source_.exact = table("exact");
        source_.outputs = table("outputs");
        read_algebraic();
        read_tables();
        for (const Setting& setting : options.settings) apply(setting);
        for (const auto& [name, text] : options.manufactured) {
            source_.manufactured.push_back(
                {fmt::format("{}: manufactured {}", origin_, name), canonical_name(name), text});
        }
        read_references();
        declare_names();
        parse_all();
        return std::move(source_);
    }

private:
    [[nodiscard]] std::string where(const toml::node& node) const {
        return fmt::format("{}:{}", origin_, node.source().begin.line);
    }

    void refuse_keys_below_tables() const {
        for (const auto& [name, node] : document_.root()) {
            if (!node.is_table()) continue;
            for (const Document::Item& item : document_.items(node, name)) {
                const auto& [key, value, place] = item;
                if (std::ranges::count(top_keys(), key) == 0 || document_.root().contains(key)) continue;
                const bool is_misplaced =
                    value->is_array() || (value->is_string() && key != "source" && key != "outputs" &&
                                          key != "tables" && key != "algebraic");
                if (is_misplaced) throw document_.misplaced(item, name.str());
            }
        }
    }

    [[nodiscard]] FileEntry entry(const toml::node& node, const std::string& key) const {
        if (node.is_string()) return {where(node), key, node.as_string()->get()};
        if (node.is_integer()) return {where(node), key, fmt::format("{}", node.as_integer()->get())};
        if (key == "interval" && std::isinf(node.value_or(0.0)))
            return {where(node), key, node.value_or(0.0) > 0 ? "inf" : "-inf"};
        if (!node.is_floating_point() || !std::isfinite(node.as_floating_point()->get())) {
            throw document_.error(node, key + " takes finite numbers, or expressions in double quotes.");
        }
        return {where(node), key, fmt::format("{}", node.as_floating_point()->get())};
    }

    [[nodiscard]] std::vector<FileEntry> list(const std::string& key, const char* example) const {
        const toml::node* node = document_.root().get(key);
        if (node == nullptr) {
            throw InputError(
                fmt::format("{0}:1: the key {1} is missing. Add a line such as {1} = {2}", origin_, key, example));
        }
        std::vector<FileEntry> entries;
        for (const toml::node* element : Document::elements(*node)) entries.push_back(entry(*element, key));
        if (entries.empty())
            throw document_.error(*node, fmt::format("{0} is empty. It should read like {0} = {1}", key, example));
        return entries;
    }

    [[nodiscard]] std::string name_at(const toml::source_region& place, const std::string& text) const {
        std::string name = canonical_name(trimmed(text));
        if (name.empty()) {
            throw document_.error(place, fmt::format("\"{}\" is not a name: a name starts with a letter, and goes on "
                                                     "with letters, digits and _.",
                                                     text));
        }
        return name;
    }

    [[nodiscard]] std::vector<FileEntry> table(const std::string& key) const {
        std::vector<FileEntry> entries;
        if (const toml::node* node = document_.root().get(key)) {
            for (const auto& [name, value, place] : document_.items(*node, key))
                entries.emplace_back(entry(*value, name_at(place, name))).is_named = true;
        }
        return entries;
    }

    void read_algebraic() {
        const toml::node* node = document_.root().get("algebraic");
        for (const toml::node* name : node != nullptr ? Document::elements(*node) : std::vector<const toml::node*>())
            source_.algebraic.push_back({where(*name), name_at(name->source(), document_.text(*name, "algebraic"))});
    }

    void read_tables() {
        const toml::node* node = document_.root().get("tables");
        if (node == nullptr) return;
        for (const auto& [name, value, place] : document_.items(*node, "tables"))
            source_.tables.push_back(read_table(document_, *value, name_at(place, name), origin_));
    }

    void read_references() {
        const toml::node* node = document_.root().get("reference");
        if (node == nullptr || source_.is_changed || !source_.manufactured.empty()) return;
        for (const auto& [key, value, place] : document_.items(*node, "reference")) {
            source_.reference_keys.push_back({where(*value), key, key});
            source_.reference_values.push_back(entry(*value, key));
        }
    }

    void apply(const Setting& setting) {
        const std::string text = std::visit([](const auto& value) { return fmt::format("{}", value); }, setting.value);
        const std::string place = fmt::format("{}: setting {}={}", origin_, setting.name, text);
        const auto parameter = std::ranges::find(source_.parameters, canonical_name(setting.name), &FileEntry::key);
        if (parameter == source_.parameters.end()) {
            std::vector<std::string> names;
            for (const FileEntry& known : source_.parameters) names.push_back(known.key);
            const std::string hint = did_you_mean(setting.name, names);
            names.resize(std::min<std::size_t>(names.size(), 40));
            throw InputError(fmt::format("{}: there is no parameter \"{}\".{} {}", place, setting.name, hint,
                                         names.empty()
                                             ? "The problem has none."
                                             : fmt::format("The parameters are {}.", fmt::join(names, ", "))));
        }
        const auto number = parse_number(text);
        source_.is_changed |= text != parameter->text && !(number && number == parse_number(parameter->text));
        *parameter = {place, parameter->key, text};
    }

    [[nodiscard]] bool is_in_conditions(const std::string& name) const {
        const std::size_t most = std::min(source_.conditions.size(), limits::quantities);
        return std::ranges::any_of(std::span(source_.conditions).first(most),
                                   [&](const FileEntry& entry) { return entry.text.find(name) != std::string::npos; });
    }

    void declare_names() {
        Vocabulary& vocabulary = source_.vocabulary;
        std::unordered_map<std::string, std::string> roles;
        const auto declare = [&](const FileEntry& named, const std::string& role) {
            const auto [earlier, is_new] = roles.emplace(named.key, role);
            if (is_new) return;
            throw named.error(
                fmt::format("{} is both {} and {}. Rename one of them.", named.key, earlier->second, role));
        };
        if (const toml::node* node = document_.root().get("variable")) {
            vocabulary.variable = name_at(node->source(), document_.text(*node, "variable"));
        }
        roles.emplace(vocabulary.variable, "the variable (which variable = \"t\" changes)");
        if (const toml::node* node = document_.root().get("eigenvalue")) {
            source_.eigenvalue = name_at(node->source(), document_.text(*node, "eigenvalue"));
            if (!source_.unknowns.empty()) throw source_.unknowns[0].error("an eigenproblem takes no [unknowns].");
            declare({where(*node), source_.eigenvalue}, "the eigenvalue");
            vocabulary.constants.insert(source_.eigenvalue);
            vocabulary.unknowns.insert(source_.eigenvalue);
            if (!source_.outputs.empty()) throw source_.outputs[0].error("an eigenproblem takes no [outputs].");
        }
        for (const FileEntry& named : source_.parameters) declare(named, "a parameter");
        for (const FileEntry& named : source_.unknowns) declare(named, "an unknown");
        for (const FileEntry& named : source_.definitions) declare(named, "a definition");
        for (const FileEntry& named : source_.algebraic) declare(named, "an algebraic function");
        for (const Table& named : source_.tables) declare({named.where, named.name}, "a table");
        for (const FileEntry& named : source_.algebraic) vocabulary.varying.insert(named.key);
        for (const Table& named : source_.tables) vocabulary.tables.insert(named.name);
        for (const FileEntry& named : source_.unknowns) vocabulary.unknowns.insert(named.key);
        for (const FileEntry& named : source_.definitions) vocabulary.definitions.insert(named.key);
        for (const FileEntry& named : source_.parameters) vocabulary.constants.insert(named.key);
        for (const FileEntry& named : source_.unknowns) vocabulary.constants.insert(named.key);
        for (const FileEntry& named : source_.definitions) vocabulary.varying.insert(named.key);
        for (const auto* entries : {&source_.equations, &source_.definitions}) {
            for (const FileEntry& entry : *entries) {
                for (std::string& name : entry.blame([&] { return differentiated_names(entry.text, vocabulary); })) {
                    // In εy'' the function is y, unless a condition speaks of εy.
                    const std::string rest = after_greek_factor(name, vocabulary);
                    if (!rest.empty() && !is_in_conditions(name)) name = rest;
                    if (!vocabulary.defines(name)) vocabulary.varying.insert(std::move(name));
                }
            }
        }
    }

    static void parse(std::vector<FileEntry>& entries, const Vocabulary& vocabulary, Context context) {
        for (FileEntry& entry : entries)
            entry.syntax = entry.blame([&] { return parse_expression(entry.text, vocabulary, context); });
    }

    void parse_all() {
        Vocabulary vocabulary = source_.vocabulary;
        parse(source_.equations, vocabulary, Context::equation);
        parse(source_.conditions, vocabulary, Context::condition);
        for (auto* entries : {&source_.interval, &source_.parameters, &source_.definitions, &source_.unknowns,
                              &source_.guess, &source_.manufactured, &source_.reference_values}) {
            parse(*entries, vocabulary, Context::expression);
        }
        // In an output, y(T/2) is a value at a point.
        vocabulary.unknowns.clear();
        parse(source_.outputs, vocabulary, Context::expression);
        if (!source_.eigenvalue.empty()) vocabulary.constants.insert("n");
        parse(source_.exact, vocabulary, Context::expression);
        vocabulary.varying.insert(source_.eigenvalue);
        for (const FileEntry& output : source_.outputs) vocabulary.varying.insert(output.key);
        parse(source_.reference_keys, vocabulary, Context::condition);
    }

    Document document_;
    std::string origin_;
    Source source_;
};

}  // namespace

InputError FileEntry::error(const std::string& cause) const {
    if (!is_named) return InputError(where + ": " + cause);
    return FileEntry{where, key, key + " = " + text}.error({0, from_utf8(key).value_or(U"").size()}, cause);
}

InputError FileEntry::error(Place place, const std::string& cause) const {
    std::u32string shown;
    for (const char32_t c : from_utf8(text).value_or(U"")) {
        if (!is_invisible(c)) shown += c < ' ' || (c >= 0x7f && c < 0xa0) || is_space(c) ? U' ' : c;
    }
    constexpr std::size_t before = 60;
    constexpr std::size_t width = 110;
    const std::size_t begin = std::min(place.begin, shown.size());
    const std::size_t first = shown.size() <= width ? 0 : begin - std::min(begin, before);
    const std::size_t marked =
        std::clamp<std::size_t>(std::max(place.end, begin) - begin, 1, first + width + 1 - begin);
    return InputError(fmt::format("{}: {}\n    {}\n    {}^{}", where, cause, to_utf8(shown.substr(first, width)),
                                  std::string(begin - first, ' '), std::string(marked - 1, '~')));
}

Source read_source(std::string_view contents, const std::string& origin, const ReadOptions& options) {
    return Reader(contents, origin).run(options);
}

ProblemHeading read_heading(const std::string& file) { return heading_of(Document(read_input_file(file), file)); }

}  // namespace bvplab
