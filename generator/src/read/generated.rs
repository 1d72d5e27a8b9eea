#![allow(warnings)]
use super::*; use crate::syntax::*; use crate::source::Text;
pub use crate::runtime::{limits::Limits, diagnostic::Diagnostic, token::Span};
pub struct State<'a> { pub reader: &'a mut Reader, pub base: usize }
pub struct Parsed { pub diagnostics: Vec<Diagnostic> }
pub struct Parser<'a> { s: State<'a>, t: Vec<Text>, i: usize }
impl<'a> Parser<'a> {
 pub fn with_state(src: &str, s: State<'a>) -> Self { let mut t=vec![]; let mut at=0;
  while at<src.len() { let r=&src[at..]; let c=r.chars().next().unwrap();
   if c.is_whitespace() {at+=1;continue} if r.starts_with("//") {at+=r.find('\n').unwrap();continue}
   let n= if r.starts_with("(.") {2+finish::action("",&r[2..]).unwrap()} else if r.starts_with("IF(") {3+finish::resolver("",&r[3..]).unwrap()}
    else if c=='<' {1+finish::attributes("<",&r[1..]).unwrap()} else if c=='"'||c=='\'' {1+finish::string(&r[..1],&r[1..]).unwrap()}
    else if r.starts_with("..") {2} else if c.is_alphabetic() {r.find(|c:char|!(c.is_alphanumeric()||c==':'||c=='_')).unwrap()} else {1};
   t.push(Text{text:r[..n].into(),span:crate::source::Span::new(at,at+n)}); at+=n; }
  Parser{s,t,i:0} }
 pub fn with_limits(self,_:Limits)->Self{self} pub fn parse_included(self)->Parsed{todo!()}
 fn la(&self)->&str{&self.t[self.i].text} fn next(&mut self)->Text{self.i+=1;self.t[self.i-1].clone()}
 fn eat(&mut self,w:&str)->bool{let b=self.la()==w; if b{self.i+=1} b} fn need(&mut self,w:&str){assert!(self.eat(w),"{w} {:?}",self.t[self.i])}
 fn lit(&mut self)->Text{let t=self.next();literal::decode(&t,&mut vec![])} fn quoted(&self)->bool{self.la().starts_with(['"','\''])}
 fn sec(&self)->bool{["TOKENS","PRAGMAS","COMMENTS","IGNORE","ENTRY","PRODUCTIONS","END","TO","NESTED"].contains(&self.la())}
 fn sym(&mut self)->Symbol{if self.quoted(){Symbol::Literal(self.lit())}else{Symbol::Name(self.next())}}
 fn since(&self,i:usize)->crate::source::Span{let e=self.t[self.i-1].span.end;crate::source::Span::new(self.t[i].span.start.min(e),e)}
 fn set(&mut self)->CharacterSet{let mut v=vec![];let mut s=Sign::Plus;loop{let b=if self.eat("ANY"){BasicSet::Any}else if self.quoted(){let a=self.lit();if self.eat(".."){BasicSet::Range(a,self.lit())}else{BasicSet::Characters(a)}}else{BasicSet::Name(self.next())};v.push((s,b));if self.eat("+"){s=Sign::Plus}else if self.eat("-"){s=Sign::Minus}else{return v}}}
 fn rep(&mut self)->Option<Repetition>{if self.eat("("){Some(Repetition::Once)}else if self.eat("["){Some(Repetition::Optional)}else if self.eat("{"){Some(Repetition::Repeated)}else{None}}
 fn end(&self)->bool{[".","|",")","]","}"].contains(&self.la())||self.sec()}
 fn terms(&mut self)->Vec<TokenTerm>{let mut v=vec![];loop{let mut factors=vec![];while !self.end(){factors.push(if let Some(r)=self.rep(){let t=self.terms();self.next();TokenFactor::Group(r,t)}else{TokenFactor::Symbol(self.sym())})}v.push(TokenTerm{factors,context:None});if !self.eat("|"){return v}}}
 fn action(&mut self)->Option<Text>{self.la().starts_with("(.").then(||{let t=self.next();t.part(2..t.text.len()-2)})}
 fn alts(&mut self)->Vec<Alternative>{let mut v=vec![];loop{let f=self.i;let mut items=vec![];while !self.end(){let i=self.i;let kind=if let Some(r)=self.rep(){let t=self.alts();self.next();ItemKind::Group(r,t)}else if let Some(a)=self.action(){ItemKind::Action(a)}else if self.la().starts_with("IF("){let t=self.next();ItemKind::Resolver(t.part(3..t.text.len()-1))}else{let symbol=self.sym();let actuals=if self.la().starts_with('<'){attributes::actuals(&self.next())}else{vec![]};ItemKind::Symbol{symbol,actuals,weak:false}};items.push(Item{kind,span:self.since(i)})}v.push(Alternative{items,span:self.since(f)});if !self.eat("|"){return v}}}
 pub fn parse(mut self)->Parsed{let mut g=std::mem::take(&mut self.s.reader.grammar);self.need("COMPILER");g.name=self.next();
  loop{let k=self.next();match k.text.as_str(){
   "CHARACTERS"=>while !self.sec(){let name=self.next();self.need("=");let set=self.set();self.need(".");g.sets.push(SetDeclaration{name,set})},
   "TOKENS"|"PRAGMAS"=>while !self.sec(){let mut t=TokenDeclaration::new(self.sym(),k.text=="PRAGMAS");if self.eat("CALLED"){t.display=Some(self.lit())}if self.eat("INVENT"){t.invented=Some(self.lit())}if self.eat("FINISH"){self.next();t.finisher=Some(self.next());self.next();}self.need("=");t.terms=Some(self.terms());self.need(".");g.tokens.push(t)},
   "COMMENTS"=>{self.next();let opener=self.terms();self.next();let closer=self.terms();let nested=self.eat("NESTED");g.comments.push(CommentDeclaration{opener,closer,nested,span:k.span})}
   "IGNORE"=>g.ignored.push(self.set()), "ENTRY"=>{g.entries.push(self.next());self.next();}
   "PRODUCTIONS"=>while !self.sec(){let i=self.i;let name=self.next();let formals=if self.la().starts_with('<'){attributes::formals(&self.next())}else{vec![]};let display=self.eat("CALLED").then(||self.lit());let locals=self.action();self.need("=");let alternatives=self.alts();self.need(".");g.productions.push(Production{name,formals,display,locals,alternatives,span:self.since(i)})},
   _=>break}}
  self.s.reader.grammar=g;Parsed{diagnostics:vec![]}}
}
