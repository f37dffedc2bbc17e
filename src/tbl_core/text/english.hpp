// The English words that cutting text into tokens and sentences needs to know.
#pragma once

#include "util/word_set.hpp"

namespace pychunk::english {

// These come before a name or an example, and so never end a sentence.
inline const WordSet kTitles(
    U"Mr Mrs Ms Messrs Dr Prof Sen Sens Rep Reps Gov Gen Col Lt Maj Capt Sgt Adm Rev Hon Mt vs v cf e.g i.e");
inline const WordSet kAbbreviations(
    U"Inc Corp Co Cos Ltd Bros Jr Sr St Ave Blvd Rd Dept Univ Fig fig Vol vol No Nos etc approx al pp ft "
    U"Jan Feb Mar Apr Aug Sep Sept Oct Nov Dec Ala Ariz Ark Calif Colo Conn Del Fla Ga Ill Ind Kan Ky La "
    U"Mass Md Mich Minn Miss Mo Mont Neb Nev Okla Ore Pa Tenn Va Vt Wash Wis Wyo");
// These close a name or a time, so a capital after them is likely to start a sentence...
inline const WordSet kClosingAbbreviations(U"Inc Corp Co Ltd Jr Sr Ave Blvd Rd al ft a.m p.m");
// ...unless it is one of these.
inline const WordSet kAfterAbbreviations(
    U"Monday Tuesday Wednesday Thursday Friday Saturday Sunday Eastern Central Pacific Chairman Chief "
    U"President Class Series");
// The Penn Treebank cuts these after three letters.
inline const WordSet kFusedWords(U"cannot gonna gotta wanna gimme lemme");
// With a capital, these begin a sentence far more often than they continue a name.
inline const WordSet kOpeners(
    U"The A An This That These Those He She It We You They His Her Its Our My Your Their There But And So "
    U"Yet However If When While After Before As In On At For What Why How Who Some Many Most Then Please "
    U"Also Here Now Each Every Although Because Thanks Unfortunately Finally");
// A line that ends in one of these was wrapped, not finished.
inline const WordSet kConnectives(
    U", ; - -- ( a an the of to in on at by for with from as and or but that is are was were");
// A heading in title case leaves these in lower case.
inline const WordSet kSmallWords(U"a an the of to in on at by for with from as and or vs. 's ’s");

// A mention at the start of a post is the subject if one of these follows.
inline const WordSet kAfterSubjects(
    U"is was has had 's ’s 'll ’ll and & said says wrote writes told tells made makes won wins gave gives "
    U"took takes went goes got gets wants needs thinks knows likes loves seems sent left built found broke");
// A tag or a link at the end of a post is a noun if one of these precedes.
inline const WordSet kBeforeNouns(
    U"a an the this that my your our their his her its of to in on at by for with from as about into and or "
    U"& is are was were am be love loves loved like likes hate hates use uses using try see visit open "
    U"read watch watching follow join support learn learning need want");

}  // namespace pychunk::english
