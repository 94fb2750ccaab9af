"""Words that tell what a column holds, in the languages met so far. Values are looked at too."""

import re
from functools import lru_cache

from elicitation.rules.labels import fold


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """Folded, with StartDate, start_date and "Start date:" all alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading).replace("’", "'")
    return fold(spaced).rstrip(":*? ")


def words(text: str) -> frozenset[str]:
    return frozenset(fold(word) for word in text.split(","))


def pattern(text: str) -> re.Pattern[str]:
    """Alternatives between bars, on as many lines as they need."""
    return re.compile(re.sub(r"\s*\n\s*", "", text).casefold())


EXPERT = words("""
    expert, experts, respondent, rater, judge, participant, assessor, panelist, panellist, evaluator,
    reviewer, decision maker, expert name, expert id, participant id, rater id, experte, expertin,
    experten, gutachter, responden, pakar, teilnehmer, befragter, bewerter, experto, experta, participante,
    evaluador, encuestado,
    especialista, avaliador, esperto, partecipante, répondant, évaluateur, deskundige, deelnemer, ekspert,
    uczestnik, эксперт, участник, uzman, katılımcı, asiantuntija, 专家, 評価者, 専門家, 回答者, 전문가
""")
NAME = words("""
    name, your name, full name, what is your name, ihr name, nom, votre nom, nom complet, nombre,
    nombre completo, nome, naam, namn, navn, nimi, imię i nazwisko, jméno, nume, ime i prezime, фио, имя,
    ad soyad, adı soyadı, 姓名, 氏名, 名前, 이름
""")
FIRST_NAME = words("""
    first name, firstname, given name, forename, recipient first name, vorname, prénom, nombre, nome,
    voornaam, förnamn, fornavn, etunimi, imię, jméno, prenume, ime, имя, ad, adı
""")
LAST_NAME = words("""
    last name, lastname, surname, family name, recipient last name, nachname, familienname, nom de famille,
    apellido, apellidos, cognome, sobrenome, apelido, achternaam, efternamn, etternavn, sukunimi, nazwisko,
    příjmení, prezime, фамилия, soyad, soyadı
""")
ADDRESS = words("""
    email address, email, e-mail, e-mail address, username, recipient email, mail, e-mail-adresse,
    courriel, adresse e-mail, correo, correo electrónico, e-mailadres, e-post, e-posta, 邮箱, 电子邮件,
    メール
""")
FACTOR = words("""
    factor, factors, item, items, criterion, criteria, indicator, variable, faktor, faktoren, kriterium,
    kriterien, facteur, critère, factores, criterio, fattore, fator, critério, czynnik, kryterium, фактор,
    критерий, показатель, faktör, ölçüt, tekijä, 指标, 因素, 要因, 項目, 요인
""")
ANSWER = words("""
    mark, marks, score, rating, value, answer, response, vote, grade, points, importance, judgment,
    judgement, bewertung, wert, antwort, punkte, note, valeur, réponse, puntuación, valor, respuesta, nota,
    punteggio, voto, ocena, оценка, балл, puan, 评分, 分数, 得分, 評価
""")
SUBJECT = words("""
    subject, name, name or code, code, operator, worker, employee, person, workplace, workstation,
    full name, mitarbeiter, arbeitsplatz, trabajador, empleado, opérateur, salarié, pracownik, работник,
    员工
""")
TEAM = words("team, crew, équipe, equipo, equipe, squadra, schicht, zespół, бригада, 班组")
DATE = words("date, day, datum, fecha, data, дата, tarih, 日期, 日付")
DONT_KNOW = pattern(r"""
    (i )?(do ?n[o']?t know|can ?n?[o']?t (judge|say|tell|answer|assess)( this)?|prefer not to (say|answer))
    |dk|dk/na|no (answer|opinion|response|idea)|not (applicable|sure|known|answered)|unable to (judge|rate
    |score|answer|assess)|unknown|unsure|skipped|missing|weiss (ich )?nicht|keine angabe|k\. ?a
    |nicht beurteilbar|kann ich nicht beurteilen|(je )?ne sai[st] pas|nsp|sans (avis|opinion)|no (lo )?s[eé]
    |no sabe( ?/ ?no contesta)?|ns/nc|não sei|non (lo )?so|weet (ik )?niet|geen mening|vet (ej|inte|ikke)
    |ved ikke|en osaa sanoa|nie wiem|nevím|nu [șş]tiu|ne znam|не знаю|затрудняюсь ответить|bilmiyorum
    |fikrim yok|tidak tahu|không biết|keine antwort.*|not my (field|area).*
    |不知道|不清楚|不确定|わからない|分からない|모름
""")

# A row or column with such a name is no answer, whatever it holds.
ASIDE = pattern(r"""
    (grand |sub-?|column |row )?(totals?|sums?)|(group |overall |arithmetic |geometric )?(mean
    |average)( mark| score| rating)?|avg|median|std?\.? ?dev(iation)?|standard deviation|variance|iqr
    |remarks?|comments?|notes?|description|mittelwert|durchschnitt|summe|gesamt|standardabweichung
    |bemerkung(en)?|kommentar|moyenne|somme|médiane|écart[- ]type|commentaires?|promedio|mediana
    |desviación (típica|estándar)|comentarios?|média|totale|gemiddelde?|totaal|medelvärde|keskiarvo|yhteensä
    |średnia|razem|průměr|celkem|среднее|сумма|итого|всего|медиана|ortalama|toplam|均值|平均[值分値]?|合计
    |总分|总计|标准差|中位数|备注|合計|평균|합계
""")
# These may also be a person's name or a factor, so the values must bear them out.
STATISTIC = pattern(r"""
    min(imum|imo)?|max(imum|imo)?|mín(imo)?|máx(imo)?|lowest|highest|range|mode|rank(ing)?|rang|sd|s\.d|std
    |se|cv|m|mw|ø|σ|n|count|anzahl|media|medie|suma|soma|somma|summa|weights?|gewicht|poids|peso|priority
    |moda|modus|ort|geomittel|consensus|overall|最[大小]值|排序|排名|权重|变异系数
""")
NUMBERING = pattern(r"""
    no|nr|n[°o]|#|№|num(ber|mer|éro|ero)?|id|idx|index|row|line|s[/.]? ?no?|serial( no)?|pos|lp|lfd(\.? ?nr)?
    |order|unnamed: \d+|(item|factor|record|case) (no|number|id)|№ п/п|sıra( no)?|序号|编号|番号|번호
""")
WHEN_ANSWERED = pattern(r"""
    time ?stamp|(start|end|recorded|submit) ?date( \(utc\))?|submitted( at)?|datestamp|(start|completion
    |last modified|submission) (time|date)|date (submitted|started|last action|created|modified)|zeitstempel
    |horodateur|marca temporal|отметка времени|提交答卷时间
""")
ADDED_BY_FORMS = pattern(r"""
    (response|respondent|submission|collector|network|device|instance) ?id|id|uuid|token|last ?page|(start
    |user) ?language|ip ?addr(ess)?|seed|(total )?(score|points)|(points|feedback) - .*|quiz feedback
    |response type|duration \(in seconds\)|distribution channel|location (latitude|longitude)
    |custom data( \d+)?|external (data )?reference|recipient .*|q (recaptcha|relevant|ballot|total).*
    |redcap .*|.* timestamp|timing - .*|meta/.*|total time|所用时间
""")
STATUS = pattern(r"""
    (.* )?(complete(d)?|finished|status|progress|duration|consent|round|wave|version|abgeschlossen
    |fortschritt|runde|terminé|statut|completado|completo|estado|ronda|статус|状态)( \d+)?
""")
BACKGROUND = pattern(r"""
    \byears?\b|\byrs\b|how (long|many|old)|\byour (age|role|gender|sex|job|position)|^gender$|^sex$
    |self[- ]?(rated|rating|assess)|how (familiar|confident)|jahre|geschlecht|\bann[ée]es\b|\bans\b|\baños\b
    |\banos\b|\banni\b|\bjaren\b|\bår\b|vuosi|\blat[a]?\b|\bani\b|godin|\bлет\b|стаж|\byıl|年限|工龄|年数
    |경력|tenure|tempo de (serviço|experiência)|ancienneté|antigüedad|anzianità|kıdem|\btahun\b
    |jenis kelamin|\bsexo\b|\bsexe\b|cinsiyet|性别|职称|年龄
""")
# As a row's label only the plainest of those counts, since "Years in service" may well be a factor.
YEARS = pattern(
    r"(years|yrs) (of|in) (\w+ )?experience|experience.*\b(years|yrs)|стаж.*лет|berufsjahre|años de exp"
)
RANKS = pattern(r"""
    \brank|\brang(folge|ordn|liste|reihe|platz|schik|o|s)?\b|in order of|order of importance|reihenfolge
    |\bclasse[zm]|\borden[ae]\b|classifica|ранг|ранжир|sırala|排序|排名|順位|순위
""")
ONE_IS_BEST = pattern(r"""
    (?<![\d.])1 ?(=|:|-|–|—|is|being|for|\() ?(the )?(most|best|highest|very important|top|am wichtigsten
    |sehr wichtig|wichtigste|le plus|(el |la )?más|(o )?mais|(il )?più|最|сам\w+ важн|наиболее|en önemli
    |paling penting|najważniejsz)
""")
LESS = pattern(
    r"less|least|loser|weniger|unwichtiger|moins|menos|meno |minder|mniej|менее|次要"
    r"|\baz\b|kurang|méně|mindre"
)
MORE = pattern(r"""
    more|most|prefer|winner|dominant|direction|which|side|choice|wichtiger|plus|más|mais|più|belangrijker
    |ważniejsz|важнее|更
""")
BAD_GRADE = pattern(r"""
    poor|bad|\bnot\b|worst|weak|fail|terrible|\blow|\bun(accept|satis|reliab|safe)|\bin(adequ|suff)|schlecht
    |mangelhaft|ungenügend|mauvais|faible|médiocre|\bmal[oa]?\b|deficiente|pésimo|péssimo|ruim|\bmau\b
    |scarso|pessimo|slecht|onvoldoende|dålig|dårlig|huono|heikko|słab|\bzł|niedostat|špatn|\bslab|\bloš
    |\brău|плох|неудовл|низк|kötü|zayıf|差|劣|不合格|不及格|不好|低|悪|不可|나쁨|미흡|kurang|buruk|kém
""")
GOOD_GRADE = pattern(r"""
    good|excel|best|outstanding|strong|\bhigh|great|perfect|\bgut\b|ausgezeichnet|hervorragend|\bbon\b
    |\bbien\b|buen|\bbom\b|ótimo|buono|ottimo|eccellente|goed|uitstekend|\bbra\b|\bgodt?\b|utmärkt|hyvä
    |erinomainen|dobr|dobar|výborn|odlič|\bbun|хорош|отличн|высок|\biyi\b|mükemmel|优|優|良|好|高|좋음|우수
    |baik|tốt
""")


@lru_cache(maxsize=4096)
def is_aside(label: str) -> bool:
    """Whether a row or column of this name holds totals or remarks, which would pass for data."""
    return bool(ASIDE.fullmatch(fold(label).removesuffix(":")))
