"""Every built-in algorithm, by id."""

from deviz.algorithms import (
    brest2017,
    choi2021,
    classic,
    meng2023,
    mohamed2019,
    shade,
    viktorin2019,
)

ALGORITHMS = {
    recipe.id: recipe
    for recipe in (
        classic.DE,
        classic.JDE,
        shade.JADE,
        shade.SHADE,
        shade.L_SHADE,
        brest2017.IL_SHADE,
        brest2017.JSO,
        choi2021.LSHADE_RSP,
        choi2021.ILSHADE_RSP,
        viktorin2019.DB_SHADE,
        viktorin2019.DBL_SHADE,
        viktorin2019.DISH,
        mohamed2019.EDE,
        mohamed2019.EBDE,
        mohamed2019.ESHADE,
        mohamed2019.EBSHADE,
        mohamed2019.ELSHADE,
        mohamed2019.EBLSHADE,
        meng2023.FD_DE,
    )
}
