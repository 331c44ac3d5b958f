#pragma once

#include <bvplab/plugin.hpp>

#include <istream>

/// What a library's plugins say of themselves, as text. The build writes it beside each bundled library, so that the
/// library and all that it links need be loaded only when one of its methods is made.
namespace bvplab {

std::string description_of(std::span<const Plugin> plugins);

/// With factories that are empty, but of the right kind. Nothing if the text is no whole description.
std::vector<Plugin> read_description(std::istream& text);

}  // namespace bvplab
