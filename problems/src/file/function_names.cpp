#include "file/function_names.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

namespace bvplab {
namespace {

struct Visit {
    const Syntax* syntax;
    bool is_differentiated;
};

bool is_builtin_constant(const std::string& name) {
    return name == "pi" || name == "π" || name == "e" || name == "inf";
}

}  // namespace

std::vector<const Syntax*> names_in(const Syntax& syntax) {
    std::vector<const Syntax*> names;
    for (std::vector<const Syntax*> pending{&syntax}; !pending.empty();) {
        const Syntax* next = pending.back();
        pending.pop_back();
        if (next->kind == Syntax::Kind::name) names.push_back(next);
        for (std::size_t i = next->parts.size(); i-- > 0;) pending.push_back(&next->parts[i]);
    }
    return names;
}

std::vector<std::string> function_names(const Source& source) {
    const Vocabulary& vocabulary = source.vocabulary;
    std::unordered_map<std::string, const Syntax*> definitions;
    for (const FileEntry& definition : source.definitions) definitions.emplace(definition.key, &definition.syntax);

    std::vector<std::string> names;
    std::set<std::pair<std::string, bool>> seen;
    std::vector<Visit> pending;
    for (std::size_t i = source.equations.size(); i-- > 0;) pending.push_back({&source.equations[i].syntax, false});
    while (!pending.empty()) {
        const auto [syntax, is_differentiated] = pending.back();
        pending.pop_back();
        for (std::size_t i = syntax->parts.size(); i-- > 0;) {
            pending.push_back({&syntax->parts[i], is_differentiated || syntax->kind == Syntax::Kind::derivative});
        }
        const std::string& name = syntax->text;
        if (syntax->kind != Syntax::Kind::name || !seen.emplace(name, is_differentiated).second) continue;
        if (const auto definition = definitions.find(name); definition != definitions.end()) {
            pending.push_back({definition->second, is_differentiated});
        } else if (is_differentiated &&
                   (vocabulary.varying.contains(name) || !(vocabulary.defines(name) || is_builtin_constant(name)))) {
            names.push_back(name);
        }
    }
    std::erase_if(names, [&](const std::string& name) {
        return std::ranges::count(source.algebraic, name, &FileEntry::key) > 0;
    });
    if (names.size() + source.algebraic.size() <= source.equations.size()) return names;

    // A name that has no prime of its own and no condition is more likely a slip inside a bracket than a function.
    std::unordered_set<std::string> conditioned;
    for (const FileEntry& condition : source.conditions) {
        for (const Syntax* name : names_in(condition.syntax)) conditioned.insert(name->text);
    }
    std::erase_if(names,
                  [&](const std::string& name) { return !vocabulary.defines(name) && !conditioned.contains(name); });
    return names;
}

}  // namespace bvplab
