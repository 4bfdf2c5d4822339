"""The usual questions, as SQL."""

QUERIES = {
    "rows_for_a_pipe": {
        "title": "Rows for a pipe, in every book",
        "description": "Give a diameter and its unit, such as 24 and in. Sizes within 2% are included.",
        "sql": """select book, formula, coefficient, diameter, diameter_unit, flow, flow_unit,
  velocity, velocity_unit, slope, slope_unit, verdict, from_formula
from pipe_flows
where abs(diameter_m / convert_unit(:diameter, :unit, 'm') - 1) < 0.02
order by book, coefficient, flow_m3_s""",
    },
    "smallest_pipe": {
        "title": "The smallest pipe for a flow and a fall",
        "description": "In each book, the least size with a sound row that carries this flow in L/s at this slope in "
        "m/km or less, at any coefficient. The page Size answers for each coefficient.",
        "sql": """select book, formula, min(diameter_m) as diameter_m, coefficient, flow_m3_s, slope_m_m
from pipe_flows
where flow_m3_s >= :litres_a_second / 1000.0 and slope_m_m <= :metres_a_km / 1000.0
  and verdict in ('confirmed', 'repaired', 'unchecked')
group by book, formula""",
    },
    "sizes_by_book": {
        "title": "What each book covers",
        "sql": """select book, formula, count(distinct diameter_m) as sizes, min(diameter_m), max(diameter_m),
  min(flow_m3_s), max(flow_m3_s)
from pipe_flows
group by book, formula""",
    },
    "verdicts_by_book": {
        "title": "Verdicts in each book",
        "sql": "select book, verdict, count(*) as cells from cells group by verdict, book order by book, cells desc",
    },
    "worst_errata": {
        "title": "The 100 figures furthest from their formula",
        "sql": """select address, book, title, line, page, quantity, printed, value, verdict, reason
from errata
where verdict in ('misprint', 'suspect')
order by departure desc
limit 100""",
    },
    "constants_that_differ": {
        "title": "Constants that are not as stated",
        "sql": """select book, title, name, stated, fitted, count(*) as tables
from constants join tables on tables.id = table_id
where abs(fitted / stated - 1) > 1e-7
group by book, name, stated, fitted""",
    },
    "hazen_williams_c": {
        "title": "The Hazen-Williams C that each book implies",
        "description": "For a diameter in inches, near 1 m/s. It shows the formulas as SQL functions.",
        "sql": """select book, formula, coefficient,
  round(avg(convert_unit(velocity_m_s, 'm/s', 'ft/s')
    / hazen_williams_velocity(slope_m_m, convert_unit(diameter_m, 'm', 'ft'), 1))) as c
from pipe_flows
where abs(diameter_m / (:inches * 0.0254) - 1) < 0.02 and velocity_m_s between 0.8 and 1.25
group by book, formula, coefficient""",
    },
}
