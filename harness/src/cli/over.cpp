#include "cli/over.hpp"

#include <bvplab/internal/spelling.hpp>
#include <bvplab/outcome.hpp>

#include <cmath>

namespace harness {

Over::Over(const Arguments& arguments, const ProblemSource& source, const bvplab::ReadOptions& reading)
    : base(reading) {
    if (!arguments.has("over"))
        throw bvplab::InputError("--over is missing. Give --over NAME=FROM:TO, or --over NAME=V1,V2,...");
    Words texts = arguments.list("over");
    if (texts.empty()) texts.emplace_back();
    std::tie(name, texts[0]) = name_and_value(texts[0], "over");
    is_range = texts[0].find(':') != std::string::npos;
    if (is_range && texts.size() == 1) texts = bvplab::split(std::string(texts[0]), ':');
    if (is_range && (texts.size() != 2 || texts[0].find(':') != std::string::npos))
        throw bvplab::InputError("--over takes NAME=FROM:TO, whose steps the sweep chooses, or a list NAME=V1,V2,...");
    for (const std::string& text : texts) {
        std::vector<bvplab::Setting> settings = reading.settings;
        settings.push_back({name, text});
        // The far end of a range need not give a problem: a branch may turn back before it.
        values.push_back(is_range && !values.empty()
                             ? bvplab::constant_value(text, source.make(reading_at(values[0]))->shape().parameters)
                             : parameter_value(source, settings, name));
    }
    if (is_range && values[0] == values[1]) throw bvplab::InputError("--over: the two ends of the range are the same.");
    const auto first = source.make(reading_at(values[0]));
    const auto near = source.make(reading_at(is_range ? std::lerp(values[0], values[1], 0.01) : values.back()));
    moves_ends = first->left() != near->left() || first->right() != near->right();
}

bvplab::ReadOptions Over::reading_at(double value) const {
    bvplab::ReadOptions changed = base;
    changed.settings.push_back({name, value});
    return changed;
}

}  // namespace harness
