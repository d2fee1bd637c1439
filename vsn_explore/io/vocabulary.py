"""What a layer's name says about its contents, in the words and abbreviations of common CAD standards."""

import re
import unicodedata
from functools import lru_cache

CLUTTER, PAVING = "clutter", "paving"

# The first kind that has one of a name's words wins, so "wall dimensions" is clutter and "glass wall" glass.
# A word that ends in * may go on, and one that starts with * may end a compound.
_WORDS = {
    CLUTTER: "anno* dim dims dimension* bemass* cota* cote* text* txt label* iden note* tag tags title* "
    "legend* scale* north compass grid* axis axes achse* raster defpoints viewport* demo demolition "
    "door* tur turen tuer* porte portes puerta* porta deur* swing* opening* furn* mobel* moebel* mobilier* "
    "mobiliario* mueble* arred* chair* table* desk* bed beds sofa* fixture* equip* eqpm plumb* sanit* "
    "elec* light* lite hvac stair* strs treppe* escalier* escalera* roof* ceiling* clng projection* "
    "tree* dashed camera* views background",
    "glass": "glass* glas glaz* crystal* cristal* vitr* verre vidrio* vetr* window* *fenster fenetre* "
    "ventana* finestr* janela* curtain",
    "obstacles": "obstacle* obstruction* column* cols pillar* pier piers stutze* stuetze* saule* pfeiler "
    "poteau* pilar* pilastr* colonne* kolom* shaft* hindernis*",
    "walls": "*wall *walls partition* *wand *wande *waende mauer* mur murs muro muros muri muur muren "
    "cloison* pared* parete pareti tabique* vagg* sciana sciany стен* 墙* *墙 壁*",
    "zones": "zone zones zona zonas zonen roi",
    "targets": "target targets",
    "floor": "walkable* outline* footprint* umriss",
    PAVING: "flooring paving pavement* tile* slab* flor boden* dallage",
}
_PATTERNS = {
    kind: re.compile("|".join(word.replace("*", ".*") for word in words.split()))
    for kind, words in _WORDS.items()
}


@lru_cache(maxsize=4096)
def kind_of(name: str) -> str | None:
    """A role, CLUTTER or PAVING, or None if the name tells nothing."""
    own = re.split(r"\||\$\d+\$", name)[-1]  # without the name of the external drawing that it came from
    plain = "".join(c for c in unicodedata.normalize("NFKD", own) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())
    if words in (["floor"], ["floors"]):  # not "ground floor", which holds everything
        return "floor"
    return next((kind for kind, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, words))), None)
